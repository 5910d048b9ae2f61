package dev.unknot.bridge.internal;

import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;
import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * A wrapper's count. It is a phantom reference, so the count outlasts any JVM finalizer that could bring the wrapper
 * back.
 */
final class Claim extends PhantomReference<LinkedWrapper> {
    final @Owned long object;
    final WeakReference<LinkedWrapper> wrapper;
    /** Under its stripe's monitor: an earlier claim on the same object, whose wrapper is unreachable. */
    @Nullable
    Claim earlier;

    /** Volatile: set before the count is released, so a reader that finds it clear after a retain had a live object. */
    private volatile boolean released;

    Claim(LinkedWrapper owner, @Stolen long object, ReferenceQueue<LinkedWrapper> unreachable) {
        super(owner, unreachable);
        this.object = object;
        wrapper = new WeakReference<>(owner);
    }

    boolean isReleased() {
        return released;
    }

    /** Under its stripe's monitor. */
    void markReleased() {
        released = true;
    }
}
