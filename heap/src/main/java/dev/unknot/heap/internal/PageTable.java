package dev.unknot.heap.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.agrona.UnsafeApi;

/**
 * Turns a reference into an address, or refuses to. An entry of 16 bytes a page holds all that takes, each part ready
 * to be an instruction's operand:
 *
 * <pre>
 * offset  field
 *      0  the first slot's address
 *      8  slot size
 *     12  capacity, written last
 * </pre>
 *
 * An unused entry is zero, and so has no slots. Entries are added under the pool's lock, and removed only with the
 * world stopped, so an address found inside the gate is good until the gate is left or a pause is let in.
 */
public final class PageTable {
    public static final long NOWHERE = 0;

    static final int ALIGNMENT = 256;

    private static final int WORDS = 2;
    private static final long FIRST_SLOT = UnsafeApi.arrayBaseOffset(long[].class);
    private static final long SLOT_SIZE = FIRST_SLOT + Long.BYTES;
    private static final long CAPACITY = SLOT_SIZE + Integer.BYTES;
    private static final int INITIAL_PAGES = 1024;

    // Replaced only with the world stopped.
    private long[] entries = new long[INITIAL_PAGES * WORDS];
    private ByteBuffer[] segments = new ByteBuffer[INITIAL_PAGES];

    private final BitSet numbers = new BitSet();
    private int lowestUnused = 1;

    /**
     * The address of the slot that any 64 bits name, or {@link #NOWHERE}. The tag bit and the stamp are ignored.
     *
     * @param entries {@link #entries} as of the last pause
     */
    public static long find(long[] entries, long id) {
        return exists(entries, id) ? slot(entries, id) : NOWHERE;
    }

    public static boolean exists(long[] entries, long id) {
        // Acquire: pairs with the release in add, so that even a reference passed by a race finds a formatted page.
        return hasEntry(entries, id) && Slots.slot(id) < UnsafeApi.getIntAcquire(entries, CAPACITY + offset(id));
    }

    /** World stopped: as {@link #find} with no ordering, so that a loop around it can be optimised. */
    public static long findInPause(long[] entries, long id) {
        return hasEntry(entries, id) && Slots.slot(id) < UnsafeApi.getInt(entries, CAPACITY + offset(id))
                ? slot(entries, id)
                : NOWHERE;
    }

    /** The address of a slot that is known to exist. */
    public static long slot(long[] entries, long id) {
        long entry = offset(id);
        return UnsafeApi.getLong(entries, FIRST_SLOT + entry)
                + (long) Slots.slot(id) * UnsafeApi.getInt(entries, SLOT_SIZE + entry);
    }

    /** Of a page that is known to exist. */
    public static int slotSize(long[] entries, long id) {
        return UnsafeApi.getInt(entries, SLOT_SIZE + offset(id));
    }

    /** Of a page that is known to exist. */
    public static int capacity(long[] entries, long id) {
        return UnsafeApi.getInt(entries, CAPACITY + offset(id));
    }

    /** The page around a slot that is known to exist. */
    public static long pageOf(long[] entries, long id) {
        return UnsafeApi.getLong(entries, FIRST_SLOT + offset(id)) - Page.HEADER_BYTES;
    }

    /** World stopped: the address of the live object that any 64 bits name, or {@link #NOWHERE}. */
    public long findLive(@Borrowed long ref) {
        long address = Refs.isObject(ref) ? findInPause(entries, ref) : NOWHERE;
        return address != NOWHERE && Header.isLive(Memory.getLong(address), ref) ? address : NOWHERE;
    }

    /** The address of a slot that is known to exist. */
    public long address(long id) {
        return slot(entries, id);
    }

    /** The page with this number, or {@link Page#NONE}. */
    public long page(int number) {
        long firstSlot = entries[number * WORDS];
        return firstSlot == 0 ? Page.NONE : firstSlot - Page.HEADER_BYTES;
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
        return pages < segments.length;
    }

    /** World stopped. */
    public void growToHold(long pages) {
        int length = Integer.highestOneBit((int) pages) * 2;
        long[] moreEntries = Arrays.copyOf(entries, length * WORDS);
        segments = Arrays.copyOf(segments, length);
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
        long entry = offset(Slots.id(number, 0));
        numbers.set(number);
        segments[number] = segment;
        entries[number * WORDS] = page + Page.HEADER_BYTES;
        UnsafeApi.putInt(entries, SLOT_SIZE + entry, Page.slotSize(page));
        // Release: pairs with the acquire in exists.
        UnsafeApi.putIntRelease(entries, CAPACITY + entry, Page.capacity(page));
    }

    /** World stopped. */
    void remove(int number) {
        Arrays.fill(entries, number * WORDS, (number + 1) * WORDS, 0);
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

    private static boolean hasEntry(long[] entries, long id) {
        return Slots.page(id) * WORDS < entries.length;
    }

    private static long offset(long id) {
        return (long) Slots.page(id) * WORDS * Long.BYTES;
    }
}
