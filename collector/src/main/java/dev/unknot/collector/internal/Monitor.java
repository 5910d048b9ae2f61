package dev.unknot.collector.internal;

import dev.unknot.heap.HeapFullException;

/** Hears of a heap's pauses, collections and refusals. */
public interface Monitor {
    /** Something under way. */
    interface Span {
        /** For whatever nobody is recording. */
        Span NONE = (first, second) -> {};

        void end(long first, long second);
    }

    /**
     * Under the pause's lock, so it runs no user code. It ends with the nanoseconds to stop, and the mutators stopped.
     */
    Span pause();

    /** Under the collector's lock, likewise. It ends with the objects found dead, and those that survived. */
    Span collection(int generation, boolean automatic);

    /** With no lock held. */
    void afterCollections();

    /** With no lock held. */
    void heapFull(HeapFullException refusal);
}
