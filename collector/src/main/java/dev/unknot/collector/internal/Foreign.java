package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.rc.internal.BoundMutator;
import java.util.stream.LongStream;

/** What the collector needs from the bridge. A heap has none until its first link. */
public interface Foreign {
    /** Inside the gate or in a pause: as {@link dev.unknot.rc.internal.Hooks#reenter}. */
    boolean reenter(@Borrowed long object);

    /** Inside the gate, before the slot is freed. */
    void cellDied(@Borrowed long cell, long address);

    /** Under the collector's lock, once a full collection has freed its trash. */
    void afterFullCollection();

    /**
     * Outside the gate, for a full heap: has the JVM collect, and releases what it no longer wraps. Leaves the errands
     * on the mutator.
     *
     * @return whether another try may succeed
     */
    boolean relieve(BoundMutator m);

    /** Why that was no help, to go in a message; or nothing. */
    String excuse();

    /** World stopped: each count that a wrapper owns. */
    @Borrowed
    LongStream wrapped();

    /** World stopped: the class of a cell's target. */
    String describe(@Borrowed long cell, long address);
}
