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
 * world stopped, so an address found inside the gate is good until the gate is left or a pause is let in.
 */
public final class PageTable {
    public static final long NOWHERE = 0;

    static final int ALIGNMENT = 256;
    static final long ADDRESS_LIMIT = 1L << 48;

    private static final VarHandle ENTRY = MethodHandles.arrayElementVarHandle(long[].class);
    private static final int FIELD = 0xFFF;
    private static final int INITIAL_PAGES = 1024;

    // Replaced only with the world stopped.
    private long[] entries = new long[INITIAL_PAGES];
    private ByteBuffer[] segments = new ByteBuffer[INITIAL_PAGES];
    private final BitSet numbers = new BitSet();
    private int lowestUnused = 1;

    /** The entry for the page that any 64 bits name, from {@link #entries} as of the last pause. */
    public static long entry(long[] entries, long id) {
        int number = Slots.page(id);
        // Acquire: pairs with the release in add, so that even a reference passed by a race finds a formatted page.
        return number < entries.length ? (long) ENTRY.getAcquire(entries, number) : 0;
    }

    /** The address of the slot that any 64 bits name, or {@link #NOWHERE}. The tag bit and the stamp are ignored. */
    public static long find(long entry, long id) {
        int slot = Slots.slot(id);
        return slot < capacity(entry) ? slotAddress(entry, slot) : NOWHERE;
    }

    /** World stopped: the same with no ordering, so that a loop around it can be optimised. */
    public static long findInPause(long[] entries, long id) {
        int number = Slots.page(id);
        return number < entries.length ? find(entries[number], id) : NOWHERE;
    }

    /** World stopped: the address of the live object that any 64 bits name, or {@link #NOWHERE}. */
    public long findLive(@Borrowed long ref) {
        long address = Refs.isObject(ref) ? findInPause(entries, ref) : NOWHERE;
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

    public long[] entries() {
        return entries;
    }

    /** Each page's buffer, by number. It may be kept until the next pause. */
    public ByteBuffer[] segments() {
        return segments;
    }

    /** Whether there is an entry for so many pages. */
    public boolean holds(long pages) {
        return pages < entries.length;
    }

    /** World stopped. */
    public void growToHold(long pages) {
        long[] moreEntries = Arrays.copyOf(entries, Integer.highestOneBit((int) pages) * 2);
        segments = Arrays.copyOf(segments, moreEntries.length);
        entries = moreEntries;
    }

    /** World stopped: every page's number is below this. */
    public int limit() {
        return numbers.length();
    }

    /** Under the pool's lock: the number for the next {@link #add}. */
    int nextNumber() {
        lowestUnused = numbers.nextClearBit(lowestUnused);
        return lowestUnused;
    }

    /** Under the pool's lock. */
    void add(long page, ByteBuffer segment) {
        int number = Page.number(page);
        int capacity = Page.capacity(page);
        long granules = capacity == 1 ? 0 : Page.slotSize(page) / 16;
        numbers.set(number);
        segments[number] = segment;
        // Release: pairs with the acquire in entry.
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

    static int capacity(long entry) {
        return (int) entry & FIELD;
    }

    public static long pageAddress(long entry) {
        return (entry >>> 24) * ALIGNMENT;
    }

    public static long slotAddress(long entry, int slot) {
        return Page.slot(pageAddress(entry), slot, (((int) entry >>> 12) & FIELD) * 16);
    }
}
