package dev.unknot.finalization;

import dev.unknot.heap.Borrowed;
import dev.unknot.rc.Mutator;

/**
 * Runs once before an object is freed, with its fields intact. It may allocate, release, collect and block. If it
 * retains or stores the object, that lives on, and is not finalized again.
 */
@FunctionalInterface
public interface Finalizer {
    /** When a finalizer runs if its object dies in or behind a cycle. At a last release, all kinds run alike. */
    enum Kind {
        /** In the collection that finds it, oldest first, after weak references to it are cleared. */
        STANDARD,
        /**
         * After those of the objects that lead to it. Of one cycle's, one runs at a time, and the rest only if it is
         * still dead.
         */
        ORDERED,
        /**
         * Not at all while it is part of a cycle. It goes to the collector's garbage list, with all that it reaches
         * intact.
         */
        LEGACY
    }

    /**
     * Finalizes an object.
     *
     * @param mutator the calling thread's
     * @param object the object
     * @throws Exception to the heap's error handler
     */
    void run(Mutator mutator, @Borrowed long object) throws Exception;
}
