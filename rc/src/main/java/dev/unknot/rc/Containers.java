package dev.unknot.rc;

import dev.unknot.heap.Borrowed;

/**
 * What {@link Lists}, {@link Dicts} and {@link Sets} have in common. Each is a mutator's, for its thread alone, and
 * throws what {@link Mutator} does. Make a container with {@link Mutator#allocate(dev.unknot.heap.ContainerType)}.
 *
 * <p>Every operation is atomic. Writers take the container's own lock. Readers take none unless they must wait: for an
 * edit of many elements at once, or, to learn the size of a dict or set or to start a cursor on it, for an insertion or
 * removal in progress. A container owns a count on all that it holds, and holds no null, so a null result means that
 * there was nothing. An operation that throws, {@link dev.unknot.heap.HeapFullException} included, has changed nothing.
 */
public sealed interface Containers permits Lists, Dicts, Sets {
    /**
     * Counts a container's contents.
     *
     * @param container one of this kind
     * @return its elements or entries
     */
    int size(@Borrowed long container);

    /**
     * Releases a container's contents, and the memory that held them.
     *
     * @param container one of this kind
     */
    void clear(@Borrowed long container);

    /**
     * Starts to go through a container, which any thread may go on changing.
     *
     * @param container one of this kind
     * @return a cursor before the first element, which the caller closes
     */
    Cursor cursor(@Borrowed long container);
}
