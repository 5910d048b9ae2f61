package dev.unknot.finalization;

/**
 * Runs once as an object's memory is freed, by whatever means, and as the heap closes for each object that is left. It
 * gets no reference, so it cannot bring the object back.
 */
@FunctionalInterface
public interface Destructor {
    /**
     * Cleans up after an object.
     *
     * @param remains its primitive fields
     * @throws Exception to the heap's error handler
     */
    void run(Remains remains) throws Exception;
}
