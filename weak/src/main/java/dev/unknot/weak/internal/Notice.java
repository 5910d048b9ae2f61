package dev.unknot.weak.internal;

import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;
import dev.unknot.weak.WeakCallback;

/** The call of one weak reference's callback. */
final class Notice extends Errand {
    private final WeakCallback callback;
    private final @Owned long weak;
    private final @Owned long context;

    Notice(WeakCallback callback, @Stolen long weak, @Stolen long context) {
        this.callback = callback;
        this.weak = weak;
        this.context = context;
    }

    @Override
    public void run(BoundMutator m) throws Exception {
        try {
            callback.cleared(m, weak, context);
        } finally {
            m.usable().discardQuietly(weak);
            m.usable().releaseQuietly(context);
        }
    }
}
