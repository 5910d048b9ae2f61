package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Memory;

/** Reading dicts and sets, with no lock. {@link TableStore} has the edits that these must tolerate. */
public abstract sealed class TableReads extends ContainerOps permits TableOps {
    final TableStore stores;
    final Keys keys;

    TableReads(BoundMutator m, ContainerLayout.Kind kind) {
        super(m, kind);
        stores = new TableStore(kind.hasValues());
        keys = m.keys();
    }

    public final boolean contains(@Borrowed long table, @Borrowed long key) {
        return lookUp(table, key, false) != Refs.NULL;
    }

    /** The value, or null. Without {@code retain}, it only tells which. */
    final @Owned long lookUp(@Borrowed long table, @Borrowed long key, boolean retain) {
        m.enter();
        try {
            int hash = keys.hash(requirePresent(key));
            long value = tryLookUp(table, key, hash, retain);
            return value != RETRY ? value : retryLookUp(table, key, hash, retain);
        } finally {
            m.leave();
        }
    }

    @Override
    final Walk startAt(@Borrowed long table) {
        while (true) {
            long address = open(table);
            long before = State.read(address);
            long serial = Memory.getLong(address + ContainerLayout.SERIAL);
            // The serial rises early in an insertion, so it counts only if none was under way.
            if (State.isUnchanged(table, address, before) && State.isAtRest(before | State.read(address))) {
                return new Walk(serial);
            }
            awaitWriter(table, address);
        }
    }

    @Override
    final boolean step(@Borrowed long table, Walk walk) {
        while (true) {
            long address = open(table);
            long state = State.read(address);
            long store = store(address);
            long shape = TableStore.shape(store);
            // Read after the store: a new store comes with zero here.
            int first = Memory.getInt(address + ContainerLayout.FIRST);
            if ((state & State.TORN) != 0) {
                awaitWriter(table, address);
            } else if (State.isUnchanged(table, address, state)) {
                int entry = nextPresent(store, shape, first, walk);
                if (entry < 0
                        ? State.isUnchanged(table, address, state)
                        : secureEntry(table, address, state, store, shape, entry, walk)) {
                    return entry >= 0;
                }
            }
        }
    }

    private @Owned long tryLookUp(@Borrowed long table, @Borrowed long key, int hash, boolean retain) {
        long address = open(table);
        long state = State.read(address);
        long store = store(address);
        long shape = TableStore.shape(store);
        if ((state & State.TORN) != 0 || !State.isUnchanged(table, address, state)) {
            return RETRY;
        }
        long found = stores.find(store, shape, key, hash, keys);
        if (found == TableStore.ABSENT) {
            return State.isUnchanged(table, address, state) ? Refs.NULL : RETRY;
        }
        long slot = stores.valueSlot(store, (int) found);
        long value = Edges.load(slot);
        return secure(retain ? value : Refs.NULL, slot, table, address, state) ? value : RETRY;
    }

    private @Owned long retryLookUp(@Borrowed long table, @Borrowed long key, int hash, boolean retain) {
        while (true) {
            long address = open(table);
            if ((State.read(address) & State.TORN) != 0) {
                awaitWriter(table, address);
            }
            long value = tryLookUp(table, key, hash, retain);
            if (value != RETRY) {
                return value;
            }
        }
    }

    /** The walk's next entry, or -1. */
    private int nextPresent(long store, long shape, int first, Walk walk) {
        int capacity = stores.capacity(shape);
        for (int entry = Math.max(first, stores.entryAfter(store, shape, walk.serial, walk.index));
                entry < capacity;
                entry++) {
            long serial = TableStore.serial(store, shape, entry);
            if (serial == 0 || serial > walk.lastSerial) {
                break;
            }
            if (Edges.load(stores.valueSlot(store, entry)) != Refs.NULL) {
                return entry;
            }
        }
        return -1;
    }

    private boolean secureEntry(
            @Borrowed long table, long address, long state, long store, long shape, int entry, Walk walk) {
        long serial = TableStore.serial(store, shape, entry);
        long key = Edges.load(stores.keySlot(store, entry));
        long value = Edges.load(stores.valueSlot(store, entry));
        if (key == Refs.NULL
                || value == Refs.NULL
                || !secure(key, stores.keySlot(store, entry), table, address, state)) {
            return false;
        }
        boolean secured = false;
        try {
            secured = secure(value, stores.valueSlot(store, entry), table, address, state);
        } finally {
            if (!secured) {
                m.discard(key);
            }
        }
        if (secured) {
            walk.key = key;
            walk.value = value;
            walk.index = entry + 1;
            walk.serial = serial;
        }
        return secured;
    }
}
