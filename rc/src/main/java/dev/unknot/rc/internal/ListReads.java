package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Sized;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/** Reading lists, with no lock. {@link ListStore} has the edits that these must tolerate. */
public abstract sealed class ListReads extends ContainerOps permits ListOps {
    static final int ABSENT = -1;

    private static final int DISTURBED = -2;
    private static final int SEARCHES_WITHOUT_LOCK = 3;

    ListReads(BoundMutator m) {
        super(m, ContainerLayout.Kind.LIST);
    }

    public final @Owned long get(@Borrowed long list, int index) {
        m.enter();
        try {
            return load(list, index, true);
        } finally {
            m.leave();
        }
    }

    public final int indexOf(@Borrowed long list, @Borrowed long value) {
        m.enter();
        try {
            m.requireUsable(requirePresent(value));
            for (int i = 0; i < SEARCHES_WITHOUT_LOCK; i++) {
                int index = trySearch(list, open(list), value);
                if (index != DISTURBED) {
                    return index;
                }
            }
            // Writers that never rest would keep a long search from ever ending.
            long address = open(list);
            boolean locked = Locks.lock(m, list, address);
            try {
                return search(store(address), State.size(State.read(address)), value, false);
            } finally {
                Locks.unlock(m, locked, list, address);
            }
        } finally {
            m.leave();
        }
    }

    @Override
    final Walk startAt(@Borrowed long list) {
        open(list);
        return new Walk(0);
    }

    @Override
    final boolean step(@Borrowed long list, Walk walk) {
        walk.value = load(list, walk.index, false);
        if (walk.value == Refs.NULL) {
            return false;
        }
        walk.key = Refs.immediate(walk.index++);
        return true;
    }

    final int search(long store, int size, @Borrowed long value, boolean exactly) {
        Keys keys = m.keys();
        for (int i = 0; i < size; i++) {
            long element = Edges.load(Sized.element(store, i));
            if (exactly ? element == value : keys.same(value, element)) {
                return i;
            }
        }
        return ABSENT;
    }

    /** Past the end, this throws if {@code strict} and otherwise gives null. */
    private @Owned long load(@Borrowed long list, int index, boolean strict) {
        while (true) {
            long address = open(list);
            long state = State.read(address);
            long store = store(address);
            if ((state & State.TORN) != 0) {
                awaitWriter(list, address);
            } else if (State.isUnchanged(list, address, state)) {
                if (!strict && index >= State.size(state)) {
                    return Refs.NULL;
                }
                long slot = Sized.element(store, Objects.checkIndex(index, State.size(state)));
                long value = Edges.load(slot);
                // A pop and an append may have come between, and the append counts only once the size shows it.
                if (value != Refs.NULL
                        && index < State.size(State.read(address))
                        && secure(value, slot, list, address, state)) {
                    return value;
                }
            }
        }
    }

    private int trySearch(@Borrowed long list, long address, @Borrowed long value) {
        long state = State.read(address);
        long store = store(address);
        if ((state & State.TORN) != 0 || !State.isUnchanged(list, address, state)) {
            return DISTURBED;
        }
        if (State.size(state) == 0) {
            return ABSENT;
        }
        long edits = ListStore.edits(store);
        int size = State.size(state);
        // The size again, now that any pop is sure to be noticed.
        if (State.size(State.read(address)) != size) {
            return DISTURBED;
        }
        int index = search(store, size, value, false);
        // A value can be appended, then overwritten at its old place, with that last edit not yet counted.
        VarHandle.acquireFence();
        boolean grown = index == ABSENT && State.size(State.read(address)) != size;
        return !grown && ListStore.edits(store) == edits && State.isUnchanged(list, address, state) ? index : DISTURBED;
    }
}
