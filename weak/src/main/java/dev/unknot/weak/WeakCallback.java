package dev.unknot.weak;

import dev.unknot.heap.Borrowed;
import dev.unknot.rc.Mutator;

/** Hears that a weak reference's target has died. It may allocate, release, collect and block. */
@FunctionalInterface
public interface WeakCallback {
    /**
     * Runs once, unless the weak reference dies first or with its target.
     *
     * @param mutator the calling thread's
     * @param weak the weak reference, already cleared
     * @param context what it was made with, released after this call
     * @throws Exception to the heap's error handler
     */
    void cleared(Mutator mutator, @Borrowed long weak, @Borrowed long context) throws Exception;
}
