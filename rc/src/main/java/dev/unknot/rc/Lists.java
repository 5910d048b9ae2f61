package dev.unknot.rc;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.internal.ListOps;

/** Growable lists. Searches compare as {@link Values#equal} does. */
public sealed interface Lists extends Containers permits ListOps {
    /** The most elements in one list. Growing past it throws {@link IllegalStateException}. */
    int MAX_SIZE = ArrayType.MAX_LENGTH;

    /**
     * Loads an element and retains it.
     *
     * @param list a list
     * @param index from 0 to below its size
     * @return the element
     */
    @Owned
    long get(@Borrowed long list, int index);

    /**
     * Searches from the start. If writers disturb three searches in a row, the fourth takes the lock.
     *
     * @param list a list
     * @param value what to find
     * @return the index of the first equal element, or -1
     */
    int indexOf(@Borrowed long list, @Borrowed long value);

    /**
     * Replaces an element, and releases the old one.
     *
     * @param list a list
     * @param index from 0 to below its size
     * @param value the new element
     */
    void set(@Borrowed long list, int index, @Borrowed long value);

    /**
     * Replaces an element, and returns the old one.
     *
     * @param list a list
     * @param index from 0 to below its size
     * @param value the new element
     * @return the old element
     */
    @Owned
    long swap(@Borrowed long list, int index, @Borrowed long value);

    /**
     * Replaces an element if it is the expected reference.
     *
     * @param list a list
     * @param index from 0 to below its size
     * @param expected compared with {@code ==}
     * @param value the new element
     * @return whether it was replaced
     */
    boolean compareAndSet(@Borrowed long list, int index, @Borrowed long expected, @Borrowed long value);

    /**
     * Adds an element at the end, in amortized constant time.
     *
     * @param list a list
     * @param value the new element
     */
    void append(@Borrowed long list, @Borrowed long value);

    /**
     * Moves the caller's count into a new element at the end.
     *
     * @param list a list
     * @param value the new element; consumed even if the call throws
     */
    void appendStolen(@Borrowed long list, @Stolen long value);

    /**
     * Adds an element, and moves the later ones up.
     *
     * @param list a list
     * @param index from 0 to its size
     * @param value the new element
     */
    void insert(@Borrowed long list, int index, @Borrowed long value);

    /**
     * Appends all of a source, as it is at one instant.
     *
     * @param list a list
     * @param source a tuple or a list, which may be the same one
     */
    void extend(@Borrowed long list, @Borrowed long source);

    /**
     * Takes the last element out.
     *
     * @param list a list
     * @return the element, or null if the list was empty
     */
    @Owned
    long pop(@Borrowed long list);

    /**
     * Takes an element out, and moves the later ones down.
     *
     * @param list a list
     * @param index from 0 to below its size
     * @return the element
     */
    @Owned
    long pop(@Borrowed long list, int index);

    /**
     * Removes and releases the first equal element.
     *
     * @param list a list
     * @param value what to find
     * @return whether there was one
     */
    boolean remove(@Borrowed long list, @Borrowed long value);

    /**
     * Removes and releases a run of elements.
     *
     * @param list a list
     * @param from the first index
     * @param to the index after the last
     */
    void removeRange(@Borrowed long list, int from, int to);
}
