package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.rc.Dicts;

/** Each of a dict's operations, as a lookup or an update of its table. */
public final class DictOps extends TableOps implements Dicts {
    DictOps(BoundMutator m, ContainerLayout.Kind kind) {
        super(m, kind);
    }

    @Override
    public @Owned long get(@Borrowed long dict, @Borrowed long key) {
        return lookUp(dict, key, true);
    }

    @Override
    public void put(@Borrowed long dict, @Borrowed long key, @Borrowed long value) {
        release(swap(dict, key, value));
    }

    @Override
    public void putStolen(@Borrowed long dict, @Borrowed long key, @Stolen long value) {
        boolean outer = startStealing();
        try {
            release(update(dict, key, requirePresent(value), When.ALWAYS_STOLEN, Refs.NULL));
        } finally {
            endStealing(value, outer);
        }
    }

    @Override
    public @Owned long swap(@Borrowed long dict, @Borrowed long key, @Borrowed long value) {
        return update(dict, key, requirePresent(value), When.ALWAYS, Refs.NULL);
    }

    @Override
    public @Owned long putIfAbsent(@Borrowed long dict, @Borrowed long key, @Borrowed long value) {
        return update(dict, key, requirePresent(value), When.IF_ABSENT, Refs.NULL);
    }

    @Override
    public @Owned long replace(@Borrowed long dict, @Borrowed long key, @Borrowed long value) {
        return update(dict, key, requirePresent(value), When.IF_PRESENT, Refs.NULL);
    }

    @Override
    public boolean compareAndSet(
            @Borrowed long dict, @Borrowed long key, @Borrowed long expected, @Borrowed long value) {
        long old = update(dict, key, value, When.IF_EXPECTED, expected);
        if (old == REFUSED) {
            return false;
        }
        release(old);
        return true;
    }

    @Override
    public @Owned long pop(@Borrowed long dict, @Borrowed long key) {
        return update(dict, key, Refs.NULL, When.ALWAYS, Refs.NULL);
    }

    @Override
    public boolean remove(@Borrowed long dict, @Borrowed long key) {
        long old = pop(dict, key);
        release(old);
        return old != Refs.NULL;
    }

    @Override
    public void putAll(@Borrowed long dict, @Borrowed long source) {
        merge(dict, source);
    }

    private void release(@Stolen long old) {
        if (Refs.isObject(old)) {
            m.release(old);
        }
    }
}
