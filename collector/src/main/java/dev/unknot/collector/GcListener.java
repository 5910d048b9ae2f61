package dev.unknot.collector;

import dev.unknot.rc.Mutator;

/**
 * Hears of each collection. It runs where that collection's finalizers do, so with a queued delivery both calls come
 * afterwards. It may allocate, release, collect and block, and is not told of collections that it causes; an exception
 * goes to the heap's error handler.
 */
public interface GcListener {
    /**
     * Comes before a collection.
     *
     * @param mutator the calling thread's
     * @param generation the oldest that it covers
     */
    default void started(Mutator mutator, int generation) {}

    /**
     * Comes after a collection and its finalizers.
     *
     * @param mutator the calling thread's
     * @param generation the oldest that it covered
     * @param result what this one collection did
     */
    default void stopped(Mutator mutator, int generation, GcStats result) {}
}
