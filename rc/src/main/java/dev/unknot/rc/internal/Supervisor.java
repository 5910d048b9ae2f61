package dev.unknot.rc.internal;

import dev.unknot.heap.Owned;
import org.jspecify.annotations.Nullable;

/** What a mutator needs from the collector. */
public interface Supervisor {
    /**
     * Waits for any pause to end, then calls {@link Gate#open}.
     *
     * @throws IllegalStateException if the heap is closed
     */
    void admit(BoundMutator mutator);

    /** Whether the heap admits no mutator any more. */
    boolean isClosed();

    /** A mutator that the calling thread may use. */
    BoundMutator current();

    /** Outside the gate: runs this with the world stopped. */
    void inPause(Runnable work);

    Hooks hooks();

    /** In a debug or sampling heap. */
    @Nullable
    Tracer tracer();

    /** Whether each allocation must ask {@link #collectIfDue}. */
    boolean collectsAlways();

    /** Outside the gate: takes the mutator's errands, and runs or queues them. */
    void deliverAfterRelease(BoundMutator mutator);

    /** Gives the heap's error handler what user code threw. */
    void failed(Throwable e);

    /** How far a mutator's balance of tracked objects may stray from zero before it is reported. */
    int reportingStep();

    /** Takes note of allocations less frees. Never blocks, so it may be called inside the gate. */
    void report(int trackedObjects, long bytes);

    /** Outside the gate: runs an automatic collection, if one is due. */
    void collectIfDue(BoundMutator mutator);

    /**
     * Outside the gate: reclaims, grows and collects until {@link Allocation#tryAllocateUncounted} succeeds.
     *
     * @throws dev.unknot.heap.HeapFullException if it never does
     */
    @Owned
    long makeRoomAndAllocate(BoundMutator mutator, Request request);
}
