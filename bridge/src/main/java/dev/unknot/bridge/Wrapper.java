package dev.unknot.bridge;

import dev.unknot.bridge.internal.LinkedWrapper;
import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;

/**
 * A JVM object that owns one count on a managed object. The count is released once: by {@link #close}, or some time
 * after the JVM finds the wrapper unreachable. Any thread may use it.
 */
public sealed interface Wrapper extends AutoCloseable permits LinkedWrapper {
    /**
     * Gives the managed object. There is no borrowing form, for only a count keeps its cells' targets from the JVM's
     * collector.
     *
     * @param mutator the calling thread's
     * @return the object
     * @throws IllegalStateException if this wrapper or its heap is closed
     */
    @Owned
    long get(Mutator mutator);

    /** Releases the count now, for all who have this wrapper. Closing twice, or after the heap, does nothing. */
    @Override
    void close();
}
