package dev.unknot.bridge;

import dev.unknot.bridge.internal.Links;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;

/**
 * One heap's links to JVM objects. Any thread may call this with a mutator of its own, and each method throws what
 * {@link Mutator} does. Cycles that run through both heaps are collected: by a full collection here, then one of the
 * JVM's.
 */
public sealed interface Bridge permits Links {
    /**
     * Gives a JVM object's <em>cell</em>: a shared object of type {@link dev.unknot.heap.ValueType#JVM_CELL} that keeps
     * it alive.
     *
     * @param mutator the calling thread's
     * @param object any JVM object, compared by identity
     * @return its cell, the same one for as long as that lives
     */
    @Owned
    long cellOf(Mutator mutator, Object object);

    /**
     * Opens a cell.
     *
     * @param mutator the calling thread's
     * @param cell a cell
     * @return its JVM object
     * @throws IllegalStateException if the JVM has collected that, which only a finalizer in a dead cycle through both
     *     heaps, or what it revives, can come to see
     */
    Object objectOf(Mutator mutator, @Borrowed long cell);

    /**
     * Gives a managed object's wrapper, and shares the object.
     *
     * @param mutator the calling thread's
     * @param object any managed object
     * @return its wrapper, the same one until that is closed or unreachable
     */
    Wrapper wrapperOf(Mutator mutator, @Borrowed long object);

    /**
     * Does now what otherwise happens by itself: a full collection, {@link System#gc}, the release of unreachable
     * wrappers' counts, and another full collection.
     *
     * @return how many wrappers were found unreachable meanwhile
     * @throws IllegalStateException if the JVM ignores requests to collect
     */
    long collect();
}
