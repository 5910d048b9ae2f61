package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.rc.Dicts;
import org.agrona.collections.LongArrayList;

/** Writing dicts and sets, under the lock. A set is a dict whose values are its keys. */
public abstract sealed class TableOps extends TableReads permits DictOps, SetOps {
    /** In place of a reference, like {@link #RETRY}. */
    static final long REFUSED = 4;

    private final boolean hasValues;

    /** The key of the dict entry just removed, to release after the unlock. */
    private @Owned long removedKey;

    /** When an update takes effect. */
    enum When {
        ALWAYS,
        /** Always, and the value's count is the caller's. */
        ALWAYS_STOLEN,
        IF_PRESENT,
        /** Otherwise the result is the present value. */
        IF_ABSENT,
        /** Otherwise the result is {@link #REFUSED}. */
        IF_EXPECTED
    }

    TableOps(BoundMutator m, ContainerLayout.Kind kind) {
        super(m, kind);
        hasValues = kind.hasValues();
    }

    /** Stores a value, or removes the entry if that is null. Returns the old value. */
    final @Owned long update(
            @Borrowed long table, @Borrowed long key, @Borrowed long value, When when, @Borrowed long expected) {
        m.enter();
        try {
            int hash = keys.hash(requirePresent(key));
            while (true) {
                long address = open(table);
                long old;
                boolean locked = Locks.lock(m, table, address);
                try {
                    old = edit(address, key, hash, value, when, expected);
                } finally {
                    Locks.unlock(m, locked, table, address);
                }
                if (old != RETRY) {
                    releaseRemovedKey();
                    return old;
                }
                grow(table, 1, false);
            }
        } finally {
            m.leave();
        }
    }

    /** Removes the oldest entry of a set. */
    final @Owned long takeFirst(@Borrowed long set) {
        m.enter();
        try {
            long address = open(set);
            boolean locked = Locks.lock(m, set, address);
            try {
                if (State.size(State.read(address)) == 0) {
                    return Refs.NULL;
                }
                long key =
                        Memory.getLong(stores.keySlot(store(address), Memory.getInt(address + ContainerLayout.FIRST)));
                return edit(address, key, keys.hash(key), Refs.NULL, When.ALWAYS, Refs.NULL);
            } finally {
                Locks.unlock(m, locked, set, address);
            }
        } finally {
            m.leave();
        }
    }

    final void merge(@Borrowed long table, @Borrowed long source) {
        m.enter();
        try {
            addAllOf(table, source);
        } finally {
            m.leave();
        }
    }

    @Override
    final long shapeFor(long needed, long wanted) {
        if (needed > Dicts.MAX_SIZE) {
            throw new IllegalStateException(
                    "A dict or set holds at most " + Dicts.MAX_SIZE + " entries, not " + needed);
        }
        return stores.shapeFor(wanted);
    }

    @Override
    final long bytesOf(long shape) {
        return stores.bytes(shape);
    }

    @Override
    final int capacityOf(long shape) {
        return stores.capacity(shape);
    }

    @Override
    final int room(long address) {
        int unused = stores.capacity(TableStore.shape(store(address))) - used(address);
        return Math.min(unused, Dicts.MAX_SIZE - State.size(State.read(address)));
    }

    @Override
    final void move(long address, long toStore) {
        long store = store(address);
        long shape = TableStore.shape(store);
        long toShape = TableStore.shape(toStore);
        int moved = 0;
        for (int entry = 0, used = used(address); entry < used; entry++) {
            long key = Memory.getLong(stores.keySlot(store, entry));
            if (key != Refs.NULL) {
                long value = Memory.getLong(stores.valueSlot(store, entry));
                stores.add(
                        toStore, toShape, moved++, key, value, keys.hash(key), TableStore.serial(store, shape, entry));
            }
        }
        emptied(address);
        Memory.putInt(address + ContainerLayout.USED, moved);
    }

    @Override
    final void emptied(long address) {
        Memory.putInt(address + ContainerLayout.USED, 0);
        Memory.putInt(address + ContainerLayout.FIRST, 0);
    }

    @Override
    final int absorb(long address, long source, LongArrayList displaced) {
        int missing = address == source ? 0 : countMissing(address, source);
        if (address == source || room(address) < missing) {
            return missing;
        }
        displaced.ensureCapacity(hasValues ? State.size(State.read(source)) - missing : 0);
        long state = State.read(address);
        long store = store(address);
        long from = store(source);
        int size = State.size(state);
        State.write(address, state | State.TORN);
        try {
            for (int entry = 0, used = used(source); entry < used; entry++) {
                long key = Memory.getLong(stores.keySlot(from, entry));
                if (key == Refs.NULL) {
                    continue;
                }
                long value = Memory.getLong(stores.valueSlot(from, entry));
                int hash = keys.hash(key);
                long found = stores.find(store, TableStore.shape(store), key, hash, keys);
                if (found == TableStore.ABSENT) {
                    append(address, key, hash, value, false);
                    size++;
                } else if (hasValues) {
                    long old = Memory.getLong(stores.valueSlot(store, (int) found));
                    stores.overwrite(store, (int) found, hold(address, value, false));
                    displaced.addLong(old);
                }
            }
        } finally {
            State.write(address, State.nextVersion(state, size));
        }
        return 0;
    }

    /** Locked. Gives {@link #RETRY} if it needs room. */
    private @Owned long edit(
            long address, @Borrowed long key, int hash, @Borrowed long value, When when, @Borrowed long expected) {
        if (value != Refs.NULL) {
            requireEntry(layout(address), key, value);
        }
        long store = store(address);
        long found = stores.find(store, TableStore.shape(store), key, hash, keys);
        long old = found == TableStore.ABSENT ? Refs.NULL : Memory.getLong(stores.valueSlot(store, (int) found));
        if (when == When.IF_EXPECTED && old != expected) {
            return REFUSED;
        }
        if (old == Refs.NULL) {
            return value == Refs.NULL || when == When.IF_PRESENT
                    ? Refs.NULL
                    : insert(address, key, hash, value, when == When.ALWAYS_STOLEN);
        }
        if (when == When.IF_ABSENT) {
            return m.addCount(old);
        }
        if (value == Refs.NULL) {
            remove(address, store, found);
        } else {
            stores.overwrite(store, (int) found, hold(address, value, when == When.ALWAYS_STOLEN));
        }
        return old;
    }

    private void requireEntry(ContainerLayout layout, @Borrowed long key, @Borrowed long value) {
        m.requireTarget(key, layout.keys, layout);
        requireHoldable(value, layout.values, layout);
    }

    private long insert(long address, @Borrowed long key, int hash, @Borrowed long value, boolean stolen) {
        if (room(address) == 0) {
            return RETRY;
        }
        long state = State.read(address);
        State.write(address, state | State.SIZING);
        append(address, key, hash, value, stolen);
        State.write(address, State.withSize(state, State.size(state) + 1));
        return Refs.NULL;
    }

    private void append(long address, @Borrowed long key, int hash, @Borrowed long value, boolean stolen) {
        long store = store(address);
        int entry = used(address);
        long serial = Memory.getLong(address + ContainerLayout.SERIAL) + 1;
        long heldKey = hold(address, key, false);
        long heldValue = hasValues ? hold(address, value, stolen) : heldKey;
        Memory.putInt(address + ContainerLayout.USED, entry + 1);
        Memory.putLong(address + ContainerLayout.SERIAL, serial);
        stores.add(store, TableStore.shape(store), entry, heldKey, heldValue, hash, serial);
    }

    private void remove(long address, long store, long found) {
        long state = State.read(address);
        long key = Memory.getLong(stores.keySlot(store, (int) found));
        State.write(address, state | State.SIZING);
        stores.remove(store, TableStore.shape(store), found);
        State.write(address, State.withSize(state, State.size(state) - 1));
        removedKey = hasValues ? key : Refs.NULL;
        // Without this, taking the oldest entry again and again would be quadratic.
        int first = Memory.getInt(address + ContainerLayout.FIRST);
        while (first < used(address) && Memory.getLong(stores.keySlot(store, first)) == Refs.NULL) {
            first++;
        }
        Memory.putInt(address + ContainerLayout.FIRST, first);
    }

    private void releaseRemovedKey() {
        long key = removedKey;
        if (key != Refs.NULL) {
            removedKey = Refs.NULL;
            m.dropStrayCount(key);
        }
    }

    /** Both locked. Also refuses an entry that the table cannot hold, before any is added. */
    private int countMissing(long address, long source) {
        long store = store(address);
        long from = store(source);
        int missing = 0;
        for (int entry = 0, used = used(source); entry < used; entry++) {
            long key = Memory.getLong(stores.keySlot(from, entry));
            if (key != Refs.NULL) {
                requireEntry(layout(address), key, Memory.getLong(stores.valueSlot(from, entry)));
                missing += stores.find(store, TableStore.shape(store), key, keys.hash(key), keys) == TableStore.ABSENT
                        ? 1
                        : 0;
            }
        }
        return missing;
    }

    private static int used(long address) {
        return Memory.getLong(address + ContainerLayout.STORE) == Refs.NULL
                ? 0
                : Memory.getInt(address + ContainerLayout.USED);
    }
}
