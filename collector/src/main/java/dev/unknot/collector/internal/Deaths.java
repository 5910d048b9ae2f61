package dev.unknot.collector.internal;

import dev.unknot.finalization.internal.Finalizers;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Hooks;
import dev.unknot.weak.internal.WeakLists;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What an object's death sets off, by count or in a pass. It runs inside the gate, and leaves user code to errands. */
final class Deaths implements Hooks {
    final Finalizers finalizers;
    final WeakLists weakLists;

    /** Volatile: set before the first link is made, so whoever meets a link sees it. */
    volatile @Nullable Foreign foreign;

    Deaths(Finalizers finalizers, WeakLists weakLists) {
        this.finalizers = finalizers;
        this.weakLists = weakLists;
    }

    @Override
    public void finalizeLater(BoundMutator m, @Stolen long object) {
        m.defer(finalizers.finalizing(object));
    }

    @Override
    public void clearWeakReferences(BoundMutator m, @Borrowed long object, long address) {
        Layout layout = m.layoutAt(address);
        if (layout.weakList != 0) {
            weakLists.clearAllTo(m, object, address);
        } else if (Weak.isWeak(layout.id)) {
            weakLists.unlink(m, object, address);
        } else if (layout.id == Types.JVM_CELL) {
            Objects.requireNonNull(foreign).cellDied(object, address);
        }
    }

    @Override
    public boolean reenter(@Borrowed long object) {
        Foreign bridge = foreign;
        return bridge == null || bridge.reenter(object);
    }

    @Override
    public void destroyLater(BoundMutator m, long address) {
        m.defer(finalizers.destroying(m.layoutAt(address), address));
    }
}
