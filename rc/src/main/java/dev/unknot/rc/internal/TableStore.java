package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Sized;
import java.lang.invoke.VarHandle;

/**
 * The store of a dict or a set: entries in the order of insertion, and an index that finds them.
 *
 * <pre>
 * part     size             holds
 * shape    8                a {@link Sized} word: capacity * width, and k
 * entries  capacity * 8w    a key, and in a dict its value; nulls once removed
 * serials  capacity * 8     each entry's place in all of the container's insertions; zero if unused
 * index    2^k * 4          the hash's high bits over the entry's number plus one; 0 empty, -1 removed
 *
 * capacity = 2^k * 2 / 3
 * </pre>
 *
 * An entry is used once, so a reader that finds its slot unchanged knows that it was never removed. Only the lock's
 * holder writes. A reader's store may have been freed and reused, so nothing read here is trusted to be in range.
 */
final class TableStore {
    static final long ABSENT = -1;

    private static final int MIN_BITS = 3;
    private static final int MAX_BITS = 26;
    private static final int EMPTY = 0;
    private static final int REMOVED = -1;

    /** The log of the references in an entry. */
    private final int widthShift;

    TableStore(boolean hasValues) {
        widthShift = hasValues ? 1 : 0;
    }

    /** The least that holds so many, or the greatest there is. */
    long shapeFor(long entries) {
        int bits = MIN_BITS;
        while (bits < MAX_BITS && (2 << bits) / 3 < entries) {
            bits++;
        }
        return Sized.word(((2 << bits) / 3) << widthShift, bits);
    }

    static long shape(long store) {
        return store == PageTable.NOWHERE ? 0 : Memory.getLong(store + Sized.WORD);
    }

    int capacity(long shape) {
        return Sized.lengthIn(shape) >>> widthShift;
    }

    long bytes(long shape) {
        return cell(0, shape, 1 << Sized.extraIn(shape));
    }

    long keySlot(long store, int entry) {
        return Sized.element(store, entry << widthShift);
    }

    /** In a set, the key's. An entry is present exactly while this slot is not null. */
    long valueSlot(long store, int entry) {
        return Sized.element(store, (entry << widthShift) + widthShift);
    }

    static long serial(long store, long shape, int entry) {
        // Acquire: pairs with the release in add, so a walk finds an entry whole.
        return Memory.getLongAcquire(serialSlot(store, shape, entry));
    }

    /** The entry's number in the low half and its place in the index in the high; or {@link #ABSENT}. */
    long find(long store, long shape, @Borrowed long key, int hash, Keys keys) {
        if (store == PageTable.NOWHERE) {
            return ABSENT;
        }
        int mask = (1 << Sized.extraIn(shape)) - 1;
        for (int step = 0; step <= mask; step++) {
            int place = (hash + step) & mask;
            // Acquire: pairs with the release in add, so an indexed entry is whole. jcstress: ReadAgainstGrowth.
            int cell = Memory.getIntAcquire(cell(store, shape, place));
            if (cell == EMPTY) {
                break;
            }
            // Equal high bits cancel, and leave the number.
            int entry = (cell ^ (hash & ~mask)) - 1;
            if (entry >= 0 && entry < capacity(shape) && holds(keySlot(store, entry), key, keys)) {
                return ((long) place << Integer.SIZE) | entry;
            }
        }
        return ABSENT;
    }

    /** For a key that is absent. It takes a removed place if it meets one, so churn builds no long run. */
    void add(long store, long shape, int entry, @Stolen long key, @Stolen long value, int hash, long serial) {
        int mask = (1 << Sized.extraIn(shape)) - 1;
        int place = hash & mask;
        for (int cell; (cell = Memory.getInt(cell(store, shape, place))) != EMPTY && cell != REMOVED; ) {
            place = (place + 1) & mask;
        }
        Memory.putLong(valueSlot(store, entry), value);
        Memory.putLong(keySlot(store, entry), key);
        // Release, both: they pair with the acquires in find and in serial.
        Memory.putIntRelease(cell(store, shape, place), (hash & ~mask) | (entry + 1));
        Memory.putLongRelease(serialSlot(store, shape, entry), serial);
    }

    void overwrite(long store, int entry, @Stolen long value) {
        // Release: pairs with the acquire in Edges.load.
        Memory.putLongRelease(valueSlot(store, entry), value);
    }

    /** The caller takes over the entry's counts. */
    void remove(long store, long shape, long found) {
        overwrite(store, (int) found, Refs.NULL);
        // Release, both: they pair with the acquires in find, so whoever misses the key would also miss the value.
        Memory.putLongRelease(keySlot(store, (int) found), Refs.NULL);
        Memory.putIntRelease(cell(store, shape, (int) (found >>> Integer.SIZE)), REMOVED);
    }

    /** The first entry that is unused or was added after this serial. */
    int entryAfter(long store, long shape, long serial, int hint) {
        int high = capacity(shape);
        if (hint > 0 && hint <= high && serial(store, shape, hint - 1) == serial) {
            return hint;
        }
        int low = 0;
        while (low < high) {
            int middle = (low + high) >>> 1;
            long found = serial(store, shape, middle);
            if (found == 0 || found > serial) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private static boolean holds(long slot, @Borrowed long key, Keys keys) {
        long found = Edges.load(slot);
        if (found == key) {
            return true;
        }
        boolean same = keys.same(key, found);
        // A key that is still in its slot was alive throughout the comparison. Pairs with the releases in remove.
        VarHandle.acquireFence();
        return same && Edges.load(slot) == found;
    }

    private static long serialSlot(long store, long shape, int entry) {
        return Sized.element(store, Sized.lengthIn(shape) + entry);
    }

    private long cell(long store, long shape, int place) {
        return serialSlot(store, shape, capacity(shape)) + (long) place * Integer.BYTES;
    }
}
