package dev.unknot.finalization;

import dev.unknot.finalization.internal.DeadQueue;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;

/**
 * Hands dead objects to the embedder, to be dealt with when it suits. They arrive as {@link Finalizer.Kind#ORDERED}
 * finalizers would run, so what one leads to arrives only after it has been taken and released. Any thread may use it.
 */
public sealed interface FinalizerQueue permits DeadQueue {
    /**
     * Makes arrival here an object's finalizer.
     *
     * @param mutator the calling thread's
     * @param object as for {@link Finalization#register}
     * @throws IllegalStateException if it has a finalizer, or has had one run
     */
    void register(Mutator mutator, @Borrowed long object);

    /**
     * Takes the next dead object.
     *
     * @return the object, shared and intact, which the caller's release frees; or null
     */
    @Owned
    long poll();
}
