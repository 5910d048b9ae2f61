package dev.unknot.heap.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Turns a reference into an address, or refuses to. One entry a page holds all that takes:
 *
 * <pre>
 *  63             24 23             12 11        0
 * +-----------------+-----------------+-----------+
 * |  address / 256  | slot size / 16  | capacity  |
 * +-----------------+-----------------+-----------+
 * </pre>
 *
 * An unused entry is zero, and so has no slots. Entries are added under the pool's lock, and removed only with the
 * world stopped, so an address found inside the gate is good until the gate is left.
 */
public final class PageTable {
    public static final long NOWHERE = 0;

    static final int ALIGNMENT = 256;
    static final long ADDRESS_LIMIT = 1L << 48;

    private static final VarHandle ENTRY = MethodHandles.arrayElementVarHandle(long[].class);
    private static final int FIELD = 0xFFF;
    private static final int INITIAL_PAGES = 64;

    // Volatile: the writes in grow pair with each lookup's read, so a lookup sees a whole copy.
    private volatile long[] entries = new long[INITIAL_PAGES];
    private volatile ByteBuffer[] segments = new ByteBuffer[INITIAL_PAGES];
    private final BitSet numbers = new BitSet();
    private int lowestUnused = 1;

    /** The address of the slot that any 64 bits name, or {@link #NOWHERE}. The tag bit and the stamp are ignored. */
    public long find(long id) {
        long[] table = entries;
        int number = Slots.page(id);
        if (number >= table.length) {
            return NOWHERE;
        }
        // Acquire: pairs with the release in add, so that even a reference passed by a race finds a formatted page.
        long entry = (long) ENTRY.getAcquire(table, number);
        int slot = Slots.slot(id);
        return slot < ((int) entry & FIELD) ? slotAddress(entry, slot) : NOWHERE;
    }

    /** World stopped: the address of the live object that any 64 bits name, or {@link #NOWHERE}. */
    public long findLive(@Borrowed long ref) {
        long address = Refs.isObject(ref) ? find(ref) : NOWHERE;
        return address != NOWHERE && Header.isLive(Memory.getLong(address), ref) ? address : NOWHERE;
    }

    /** The address of a slot that is known to exist. */
    public long address(long id) {
        return slotAddress(entries[Slots.page(id)], Slots.slot(id));
    }

    /** The page with this number, or {@link Page#NONE}. */
    public long page(int number) {
        return pageAddress(entries[number]);
    }

    /** The buffer around a slot that is known to exist. */
    public ByteBuffer segment(long id) {
        return segments[Slots.page(id)];
    }

    /** World stopped: every page's number is below this. */
    public int limit() {
        return numbers.length();
    }

    /** Under the pool's lock: the number for the next {@link #add}. */
    int nextNumber() {
        lowestUnused = numbers.nextClearBit(lowestUnused);
        if (lowestUnused == entries.length) {
            grow();
        }
        return lowestUnused;
    }

    /** Under the pool's lock. */
    void add(long page, ByteBuffer segment) {
        int number = Page.number(page);
        int capacity = Page.capacity(page);
        long granules = capacity == 1 ? 0 : Page.slotSize(page) / 16;
        numbers.set(number);
        segments[number] = segment;
        // Release: pairs with the acquire in find.
        ENTRY.setRelease(entries, number, ((page / ALIGNMENT) << 24) | (granules << 12) | capacity);
    }

    /** World stopped. */
    void remove(int number) {
        entries[number] = 0;
        Arrays.fill(segments, number, number + 1, null);
        numbers.clear(number);
        lowestUnused = Math.min(lowestUnused, number);
    }

    /** World stopped. */
    void clear() {
        entries = new long[0];
        segments = new ByteBuffer[0];
        numbers.clear();
    }

    private void grow() {
        long[] moreEntries = Arrays.copyOf(entries, entries.length * 2);
        segments = Arrays.copyOf(segments, moreEntries.length);
        entries = moreEntries;
    }

    private static long pageAddress(long entry) {
        return (entry >>> 24) * ALIGNMENT;
    }

    private static long slotAddress(long entry, int slot) {
        return Page.slot(pageAddress(entry), slot, (((int) entry >>> 12) & FIELD) * 16);
    }
}
