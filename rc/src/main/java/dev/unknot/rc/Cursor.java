package dev.unknot.rc;

import dev.unknot.heap.Borrowed;
import dev.unknot.rc.internal.OwningCursor;

/**
 * A place in a container, for the thread of the mutator that made it. It keeps the container and its present element
 * alive, holds no lock, and never fails because of a write.
 *
 * <p>In a dict or set it gives, in order and exactly once, each entry that is there from the cursor's making until its
 * turn, with the value that it has then. It gives none that was added after its making. In a list it gives what is at
 * each index in turn until the index passes the end: it sees appends, and an insertion or removal behind it makes it
 * repeat or skip an element.
 */
public sealed interface Cursor extends AutoCloseable permits OwningCursor {
    /**
     * Moves to the next element.
     *
     * @return false at the end, and from then on
     * @throws IllegalStateException if the cursor is closed
     */
    boolean next();

    /**
     * Reads the present key.
     *
     * @return a dict's key, a set's member, or a list's index as an immediate; good until the next move or the close
     * @throws IllegalStateException unless the last move returned true
     */
    @Borrowed(from = "this")
    long key();

    /**
     * Reads the present value.
     *
     * @return a dict's value, a set's member, or a list's element; good until the next move or the close
     * @throws IllegalStateException unless the last move returned true
     */
    @Borrowed(from = "this")
    long value();

    /** Releases what the cursor keeps alive. Closing twice, or after the heap, does nothing. */
    @Override
    void close();
}
