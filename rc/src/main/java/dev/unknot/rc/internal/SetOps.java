package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.rc.Sets;

/** Each of a set's operations, as a lookup or an update of its table. */
public final class SetOps extends TableOps implements Sets {
    SetOps(BoundMutator m) {
        super(m, ContainerLayout.Kind.SET);
    }

    @Override
    public boolean add(@Borrowed long set, @Borrowed long member) {
        return update(set, member, member, When.IF_EXPECTED, Refs.NULL) != REFUSED;
    }

    @Override
    public boolean remove(@Borrowed long set, @Borrowed long member) {
        long old = update(set, member, Refs.NULL, When.ALWAYS, Refs.NULL);
        m.release(old);
        return old != Refs.NULL;
    }

    @Override
    public @Owned long pop(@Borrowed long set) {
        return takeFirst(set);
    }

    @Override
    public void addAll(@Borrowed long set, @Borrowed long source) {
        merge(set, source);
    }
}
