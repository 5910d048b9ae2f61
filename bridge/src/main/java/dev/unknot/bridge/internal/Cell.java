package dev.unknot.bridge.internal;

import dev.unknot.heap.Borrowed;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** A cell's link to its JVM object. It is strong, except while a {@link Mirror} stands in for that. */
final class Cell {
    private static final Object FREED = new Object();

    final @Borrowed long ref;
    /** Under its stripe's monitor: another whose target has the same identity hash. */
    @Nullable
    Cell next;

    /** Cleared only in a pause. Volatile: a thread that sees a part of the mirror restored also sees this. */
    private volatile @Nullable Object strong;
    /** Written only in a pause. */
    private @Nullable WeakReference<Object> weak;

    Cell(@Borrowed long ref, Object target) {
        this.ref = ref;
        strong = target;
    }

    /** Unlike a read of the target, this keeps nothing alive. */
    @SuppressWarnings("ReferenceEquality")
    boolean leadsTo(Object target) {
        return strong == target || (weak != null && weak.refersTo(target));
    }

    /** Makes the link strong, and returns the target; or null if the JVM has collected that. */
    @Nullable
    Object restore() {
        Object target = strong;
        if (target == null && weak != null && (target = weak.get()) != null) {
            strong = target;
        }
        return target;
    }

    /** For a target that the caller still has, though a JVM finalizer may have cleared the weak reference. */
    void restore(Object target) {
        if (strong == null) {
            strong = target;
        }
    }

    /** The mirror may keep this link after its cell has died, and must not keep the target with it. */
    void free() {
        strong = FREED;
    }

    /** World stopped, with the target safe in the mirror. */
    void weaken(Object target) {
        if (weak == null || !weak.refersTo(target)) {
            weak = new WeakReference<>(target);
        }
        strong = null;
    }
}
