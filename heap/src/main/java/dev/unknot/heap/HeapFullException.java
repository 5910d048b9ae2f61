package dev.unknot.heap;

/** An allocation does not fit, even after a full collection. Nothing was allocated, and the heap stays usable. */
public final class HeapFullException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The size of the refused object. */
    private final long requestedBytes;
    /** What live objects took. */
    private final long usedBytes;
    /** The heap's limit. */
    private final long maxBytes;

    /**
     * Makes the exception.
     *
     * @param requestedBytes the size of the refused object
     * @param usedBytes what live objects took
     * @param maxBytes the heap's limit
     * @param remedy what the user can do about it
     */
    public HeapFullException(long requestedBytes, long usedBytes, long maxBytes, String remedy) {
        super("No room for " + requestedBytes + " bytes: live objects use " + usedBytes + " of the heap's " + maxBytes
                + ". " + remedy);
        this.requestedBytes = requestedBytes;
        this.usedBytes = usedBytes;
        this.maxBytes = maxBytes;
    }

    /** {@return the size of the refused object, header included} */
    public long requestedBytes() {
        return requestedBytes;
    }

    /** {@return the bytes that live objects took at the refusal} */
    public long usedBytes() {
        return usedBytes;
    }

    /** {@return the heap's limit} */
    public long maxBytes() {
        return maxBytes;
    }
}
