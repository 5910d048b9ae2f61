package dev.unknot.heap;

/**
 * A reference cannot be used: it is stale, made up, from another heap, confined to another mutator, or of the wrong
 * kind or type.
 */
public final class InvalidReferenceException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes the exception.
     *
     * @param message the reference and what is wrong with it
     */
    public InvalidReferenceException(String message) {
        super(message);
    }
}
