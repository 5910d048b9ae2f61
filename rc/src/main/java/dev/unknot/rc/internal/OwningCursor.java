package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Cursor;

/** A {@link Walk} with counts on its container and on what it found last. */
public final class OwningCursor implements Cursor {
    private final ContainerOps ops;
    private final Walk walk;
    private @Owned long container;
    private @Owned long key;
    private @Owned long value;
    private boolean ended;

    OwningCursor(ContainerOps ops, Walk walk, @Stolen long container) {
        this.ops = ops;
        this.walk = walk;
        this.container = container;
    }

    @Override
    public boolean next() {
        if (container == Refs.NULL) {
            throw new IllegalStateException("This cursor is closed");
        }
        ended = ended || !ops.advance(container, walk);
        long[] previous = {key, value};
        key = ended ? Refs.NULL : walk.key;
        value = ended ? Refs.NULL : walk.value;
        ops.m.releaseAll(previous, previous.length);
        return !ended;
    }

    @Override
    public @Borrowed(from = "this") long key() {
        return requireCurrent(key);
    }

    @Override
    public @Borrowed(from = "this") long value() {
        return requireCurrent(value);
    }

    @Override
    public void close() {
        if (container != Refs.NULL) {
            ops.m.requireThread();
            long[] held = {container, key, value};
            container = Refs.NULL;
            key = Refs.NULL;
            value = Refs.NULL;
            ops.m.releaseAll(held, held.length);
        }
    }

    private static @Borrowed(from = "ref") long requireCurrent(@Borrowed long ref) {
        if (ref == Refs.NULL) {
            throw new IllegalStateException("The cursor is at no element: next() has not just returned true");
        }
        return ref;
    }
}
