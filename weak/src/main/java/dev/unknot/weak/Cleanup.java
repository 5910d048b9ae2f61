package dev.unknot.weak;

import dev.unknot.heap.Borrowed;
import dev.unknot.rc.Mutator;
import dev.unknot.weak.internal.Cleanups;

/** An action that runs at most once: when its target dies, when asked to, or else as the heap closes. */
public sealed interface Cleanup permits Cleanups.Registered {
    /** What to do. */
    @FunctionalInterface
    interface Action {
        /**
         * Does it.
         *
         * @param mutator the calling thread's
         * @param context what the cleanup was made with, released after this call
         */
        void run(Mutator mutator, @Borrowed long context);
    }

    /** {@return whether the action has neither started nor been cancelled} */
    boolean isPending();

    /**
     * Runs the action now, if it is pending. Its exception comes to the caller.
     *
     * @param mutator the calling thread's
     * @return whether this call ran it
     */
    boolean run(Mutator mutator);

    /**
     * Drops the action, if it is pending.
     *
     * @param mutator the calling thread's
     * @return whether this call dropped it
     */
    boolean cancel(Mutator mutator);

    /**
     * Chooses whether the action runs if it is still pending as the heap closes. Those run newest first.
     *
     * @param runs the default is true
     */
    void setRunsAtClose(boolean runs);
}
