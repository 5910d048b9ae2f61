package dev.unknot.rc.internal;

import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;

/** Releases a count that an operation needed until its end. */
final class LateRelease extends Errand {
    private final @Owned long object;

    LateRelease(@Stolen long object) {
        this.object = object;
    }

    @Override
    public boolean isUserCode() {
        return false;
    }

    @Override
    public void run(BoundMutator m) {
        m.releaseQuietly(object);
    }
}
