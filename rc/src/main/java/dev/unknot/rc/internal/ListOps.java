package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.Lists;
import java.util.Objects;
import org.agrona.collections.LongArrayList;

/** Writing lists: each operation takes the lock, makes an edit of {@link ListStore}, and settles the counts. */
public final class ListOps extends ListReads implements Lists {
    /** A first store then has five elements, and fills 64 bytes. */
    private static final int SLACK = 4;

    ListOps(BoundMutator m) {
        super(m);
    }

    @Override
    public void set(@Borrowed long list, int index, @Borrowed long value) {
        m.release(swap(list, index, value));
    }

    @Override
    public @Owned long swap(@Borrowed long list, int index, @Borrowed long value) {
        return replace(list, index, true, Refs.NULL, value);
    }

    @Override
    public boolean compareAndSet(@Borrowed long list, int index, @Borrowed long expected, @Borrowed long value) {
        long old = replace(list, index, false, expected, value);
        m.release(old);
        return old != Refs.NULL;
    }

    @Override
    public void append(@Borrowed long list, @Borrowed long value) {
        add(list, true, 0, value, false);
    }

    @Override
    public void appendStolen(@Borrowed long list, @Stolen long value) {
        boolean outer = startStealing();
        try {
            add(list, true, 0, value, true);
        } finally {
            endStealing(value, outer);
        }
    }

    @Override
    public void insert(@Borrowed long list, int index, @Borrowed long value) {
        add(list, false, index, value, false);
    }

    @Override
    public void extend(@Borrowed long list, @Borrowed long source) {
        m.enter();
        try {
            if (m.layoutAt(m.locate(source)).id == Types.TUPLE) {
                extendWithTuple(list, source);
            } else {
                addAllOf(list, source);
            }
        } finally {
            m.leave();
        }
    }

    @Override
    public @Owned long pop(@Borrowed long list) {
        m.enter();
        try {
            long address = open(list);
            boolean locked = Locks.lock(m, list, address);
            try {
                int size = State.size(State.read(address));
                return size == 0 ? Refs.NULL : takeOut(address, size - 1);
            } finally {
                Locks.unlock(m, locked, list, address);
            }
        } finally {
            m.leave();
        }
    }

    @Override
    public @Owned long pop(@Borrowed long list, int index) {
        m.enter();
        try {
            long address = open(list);
            boolean locked = Locks.lock(m, list, address);
            try {
                return takeOut(address, Objects.checkIndex(index, State.size(State.read(address))));
            } finally {
                Locks.unlock(m, locked, list, address);
            }
        } finally {
            m.leave();
        }
    }

    @Override
    public boolean remove(@Borrowed long list, @Borrowed long value) {
        return remove(list, value, false);
    }

    /** Removes the first element that is equal, or that is this very reference. */
    public boolean remove(@Borrowed long list, @Borrowed long value, boolean exactly) {
        m.enter();
        try {
            long address = open(list);
            long removed;
            boolean locked = Locks.lock(m, list, address);
            try {
                int index = search(
                        store(address),
                        State.size(State.read(address)),
                        m.requireUsable(requirePresent(value)),
                        exactly);
                removed = index == ABSENT ? Refs.NULL : takeOut(address, index);
            } finally {
                Locks.unlock(m, locked, list, address);
            }
            m.dropCount(removed);
            return removed != Refs.NULL;
        } finally {
            m.leave();
        }
    }

    @Override
    public void removeRange(@Borrowed long list, int from, int to) {
        m.enter();
        try {
            long address = open(list);
            long[] removed;
            boolean locked = Locks.lock(m, list, address);
            try {
                Objects.checkFromToIndex(from, to, State.size(State.read(address)));
                removed = new long[to - from];
                for (int i = from; i < to; i++) {
                    removed[i - from] = Memory.getLong(Sized.element(store(address), i));
                }
                if (from < to) {
                    ListStore.close(address, store(address), from, to);
                }
            } finally {
                Locks.unlock(m, locked, list, address);
            }
            for (long element : removed) {
                m.dropStrayCount(element);
                m.letPauseIn();
            }
        } finally {
            m.leave();
        }
    }

    @Override
    long shapeFor(long needed, long wanted) {
        if (needed > MAX_SIZE) {
            throw new IllegalStateException("A list holds at most " + MAX_SIZE + " elements, not " + needed);
        }
        return Sized.word((int) Math.min(MAX_SIZE, wanted + SLACK), 0);
    }

    @Override
    long bytesOf(long shape) {
        return Sized.bytes(capacityOf(shape));
    }

    @Override
    int capacityOf(long shape) {
        return Sized.lengthIn(shape);
    }

    @Override
    int room(long address) {
        long store = store(address);
        return store == PageTable.NOWHERE ? 0 : Sized.length(store) - State.size(State.read(address));
    }

    @Override
    void move(long address, long toStore) {
        int size = State.size(State.read(address));
        if (size > 0) {
            Memory.copy(
                    null, Sized.element(store(address), 0), null, Sized.element(toStore, 0), (long) size * Long.BYTES);
        }
    }

    @Override
    int absorb(long address, long source, LongArrayList displaced) {
        return appendAll(address, store(source), State.size(State.read(source)));
    }

    /** Returns the old element, or null if it was not the one expected. */
    private @Owned long replace(
            @Borrowed long list, int index, boolean always, @Borrowed long expected, @Borrowed long value) {
        m.enter();
        try {
            long address = open(list);
            boolean locked = Locks.lock(m, list, address);
            try {
                requireHoldable(value, layout(address).values, layout(address));
                long store = store(address);
                long old = Memory.getLong(
                        Sized.element(store, Objects.checkIndex(index, State.size(State.read(address)))));
                if (!always && old != expected) {
                    return Refs.NULL;
                }
                ListStore.replace(store, index, hold(address, value, false));
                return old;
            } finally {
                Locks.unlock(m, locked, list, address);
            }
        } finally {
            m.leave();
        }
    }

    private void add(@Borrowed long list, boolean atEnd, int index, @Borrowed long value, boolean stolen) {
        m.enter();
        try {
            while (!tryAdd(list, atEnd, index, value, stolen)) {
                grow(list, 1, false);
            }
        } finally {
            m.leave();
        }
    }

    private boolean tryAdd(@Borrowed long list, boolean atEnd, int index, @Borrowed long value, boolean stolen) {
        long address = open(list);
        boolean locked = Locks.lock(m, list, address);
        try {
            requireHoldable(value, layout(address).values, layout(address));
            int size = State.size(State.read(address));
            int at = atEnd ? size : Objects.checkIndex(index, size + 1);
            if (room(address) == 0) {
                return false;
            }
            ListStore.insert(address, store(address), at, hold(address, value, stolen));
            return true;
        } finally {
            Locks.unlock(m, locked, list, address);
        }
    }

    private @Owned long takeOut(long address, int index) {
        long store = store(address);
        long value = Memory.getLong(Sized.element(store, index));
        ListStore.close(address, store, index, index + 1);
        return value;
    }

    /** The tuple gets a count, so that not even a racing release can change it under the lock. */
    private void extendWithTuple(@Borrowed long list, @Borrowed long tuple) {
        m.addCount(tuple);
        try {
            boolean again = false;
            for (int needed; (needed = tryExtendWithTuple(list, tuple)) != 0; again = true) {
                grow(list, needed, again);
            }
        } finally {
            m.discard(tuple);
        }
    }

    private int tryExtendWithTuple(@Borrowed long list, @Borrowed long tuple) {
        long address = open(list);
        boolean locked = Locks.lock(m, list, address);
        try {
            long source = m.locate(tuple);
            return appendAll(address, source, Sized.length(source));
        } finally {
            Locks.unlock(m, locked, list, address);
        }
    }

    /** The elements go past the end, and one change of size shows them all. */
    private int appendAll(long address, long source, int count) {
        ContainerLayout layout = layout(address);
        for (int i = 0; i < count; i++) {
            requireHoldable(Memory.getLong(Sized.element(source, i)), layout.values, layout);
        }
        if (room(address) < count) {
            return count;
        }
        long state = State.read(address);
        long store = store(address);
        for (int i = 0; i < count; i++) {
            ListStore.put(store, State.size(state) + i, hold(address, Memory.getLong(Sized.element(source, i)), false));
        }
        State.write(address, State.withSize(state, State.size(state) + count));
        return 0;
    }
}
