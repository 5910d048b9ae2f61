package dev.unknot.rc.internal;

import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Sized;

/**
 * A list's edits, by the lock's holder, each in the order that its readers rely on. None changes a count.
 *
 * <p>The store is an array of the elements, then nulls. Its {@link Sized} word also counts the edits that change one
 * element and no version, which only a search must notice.
 */
final class ListStore {
    private ListStore() {}

    static long edits(long store) {
        // Acquire: pairs with the release in replace.
        return Memory.getLongAcquire(store + Sized.WORD);
    }

    static void put(long store, int index, @Stolen long value) {
        // Release: pairs with the acquire in Edges.load. jcstress: ReadAgainstGrowth.
        Memory.putLongRelease(Sized.element(store, index), value);
    }

    /** The count trails the edit, so a search can overlook only the latest. */
    static void replace(long store, int index, @Stolen long value) {
        put(store, index, value);
        // Release: pairs with the acquire in edits.
        Memory.putLongRelease(store + Sized.WORD, Memory.getLong(store + Sized.WORD) + Sized.ONE_EXTRA);
    }

    /** The store has room. */
    static void insert(long address, long store, int index, @Stolen long value) {
        long state = State.read(address);
        int size = State.size(state);
        if (index == size) {
            put(store, index, value);
            State.write(address, State.withSize(state, size + 1));
            return;
        }
        State.write(address, state | State.TORN);
        shift(store, index, index + 1, size - index);
        put(store, index, value);
        State.write(address, State.nextVersion(state, size + 1));
    }

    /** Closes the gap of elements whose counts the caller has taken over. */
    static void close(long address, long store, int from, int to) {
        long state = State.read(address);
        int size = State.size(state);
        if (from == size - 1) {
            State.write(address, State.withSize(state, from));
            replace(store, from, Refs.NULL);
            return;
        }
        int remaining = size - (to - from);
        State.write(address, state | State.TORN);
        shift(store, to, from, size - to);
        for (int i = remaining; i < size; i++) {
            put(store, i, Refs.NULL);
        }
        State.write(address, State.nextVersion(state, remaining));
    }

    private static void shift(long store, int from, int to, int count) {
        Memory.copy(null, Sized.element(store, from), null, Sized.element(store, to), (long) count * Long.BYTES);
    }
}
