package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Scope;
import java.util.Arrays;

/** A stack of counts. It always has a free place, so taking a count over cannot fail. */
public final class OwningScope implements Scope {
    private static final int CLOSED = -1;

    private final BoundMutator m;
    private @Owned long[] owned = new long[8];
    private int size;

    OwningScope(BoundMutator m) {
        this.m = m;
    }

    @Override
    public @Borrowed(from = "this") long own(@Stolen long ref) {
        if (size == CLOSED || Thread.currentThread() != m.thread) {
            m.discard(ref);
            m.requireThread();
            throw new IllegalStateException("This scope is closed");
        }
        if (Refs.isObject(ref)) {
            owned[size++] = ref;
            if (size == owned.length) {
                owned = Arrays.copyOf(owned, 2 * size);
            }
        }
        return ref;
    }

    @Override
    public @Borrowed(from = "this") long keepAlive(@Borrowed long ref) {
        return own(m.retain(ref));
    }

    @Override
    public void close() {
        m.requireThread();
        int count = size;
        size = CLOSED;
        m.releaseAll(owned, count);
    }
}
