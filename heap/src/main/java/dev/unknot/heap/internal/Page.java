package dev.unknot.heap.internal;

import java.util.concurrent.ThreadLocalRandom;

/**
 * A page: 64 KiB of equal slots, or a run of such blocks with one slot. It is passed around as its address.
 *
 * <pre>
 * offset  field        written by
 *      0  owner        whoever holds the page, when it changes hands
 *      8  number       the pool, before publication
 *     12  bin          the same
 *     16  capacity     the same
 *     20  slot size    the same
 *     24  blocks       the same
 *     28  kept         the collector, world stopped
 *     64  free         the owner: the first slot of its free list
 *     72  used         the owner: slots not on that list
 *     76  listed       {@link PageSet}: one int a set
 *     88  next         whoever has the page on a stack
 *    128  remote       any thread, atomically: parked (bit 63), length (47-36), first slot (35-0)
 *    192  young bits   whoever allocates here; cleared by the collector, world stopped
 *    448  middle bits  the collector, world stopped
 *    704  slots
 *
 * capacity = used + length(free)          live or dying objects = used - length(remote)
 * </pre>
 *
 * Each group has its own cache line, so a thread that frees into a page does not slow the thread that allocates there.
 *
 * <p>A page is <em>owned</em> by one allocator, <em>pooled</em>, or <em>parked</em>. A parked page is nearly full and
 * on no list. The free that makes it worth having again clears the parked bit and so comes to hold it.
 */
public final class Page {
    public static final int BYTES = 1 << 16;
    public static final long NONE = 0;

    static final int HEADER_BYTES = 704;
    static final long NO_OWNER = 0;
    static final int LISTED = 76;
    static final int BITMAPS = 192;
    static final int BITMAP_BYTES = Slots.MAX_PER_PAGE / Byte.SIZE;

    private static final int OWNER = 0;
    private static final int NUMBER = 8;
    private static final int BIN = 12;
    private static final int CAPACITY = 16;
    private static final int SLOT_SIZE = 20;
    private static final int BLOCKS = 24;
    private static final int KEPT = 28;
    private static final int FREE = 64;
    private static final int USED = 72;
    private static final int NEXT = 88;
    private static final int REMOTE = 128;

    private static final long PARKED = Long.MIN_VALUE;
    private static final int LENGTH_SHIFT = 36;
    /** The golden ratio, which keeps the stamps in a page far apart. */
    private static final long STAMP_STEP = 0x9E3779B97F4A7C15L;

    private Page() {}

    /** How many blocks the page for an object of this size takes. */
    public static int blocksFor(long objectBytes) {
        return (int) ((objectBytes + HEADER_BYTES + BYTES - 1) / BYTES);
    }

    /** Lays out an empty page. Each slot starts at a random stamp, so old references and near misses fail. */
    static void format(long page, int number, int bin, int blocks) {
        int room = blocks * BYTES - HEADER_BYTES;
        int slotSize = Bins.isLarge(bin) ? room : Bins.slotSize(bin);
        int capacity = room / slotSize;
        Memory.zero(page, HEADER_BYTES);
        Memory.putInt(page + NUMBER, number);
        Memory.putInt(page + BIN, bin);
        Memory.putInt(page + CAPACITY, capacity);
        Memory.putInt(page + SLOT_SIZE, slotSize);
        Memory.putInt(page + BLOCKS, blocks);
        Memory.putLong(page + FREE, Slots.id(number, 0));

        long stamp = ThreadLocalRandom.current().nextLong();
        for (int slot = 0; slot < capacity; slot++) {
            long address = slot(page, slot, slotSize);
            long next = slot + 1 < capacity ? Slots.id(number, slot + 1) : Slots.NONE;
            Memory.putLong(address, (stamp + slot * STAMP_STEP) & Slots.STAMP_MASK);
            Memory.putLong(address + Header.META, Header.withLink(0, next));
        }
    }

    public static long slot(long page, int slot, int slotSize) {
        return page + HEADER_BYTES + (long) slot * slotSize;
    }

    public static int number(long page) {
        return Memory.getInt(page + NUMBER);
    }

    public static int bin(long page) {
        return Memory.getInt(page + BIN);
    }

    public static int capacity(long page) {
        return Memory.getInt(page + CAPACITY);
    }

    public static int slotSize(long page) {
        return Memory.getInt(page + SLOT_SIZE);
    }

    static int blocks(long page) {
        return Memory.getInt(page + BLOCKS);
    }

    /**
     * An allocator's id; its negation while the page that it filled is parked. A racy read is enough to ask "is it
     * mine?", because only that allocator, or a pause, makes the answer change.
     */
    static long owner(long page) {
        return Memory.getLong(page + OWNER);
    }

    static void owner(long page, long owner) {
        Memory.putLong(page + OWNER, owner);
    }

    static boolean kept(long page) {
        return Memory.getInt(page + KEPT) != 0;
    }

    static void kept(long page, boolean kept) {
        Memory.putInt(page + KEPT, kept ? 1 : 0);
    }

    static long next(long page) {
        return Memory.getLong(page + NEXT);
    }

    static void next(long page, long next) {
        Memory.putLong(page + NEXT, next);
    }

    static long firstFree(long page) {
        return Memory.getLong(page + FREE);
    }

    /** Owner only: the free list now starts at {@code first}, and {@code taken} more slots are off it. */
    static void freeList(long page, long first, int taken) {
        Memory.putInt(page + USED, Memory.getInt(page + USED) + taken);
        Memory.putLong(page + FREE, first);
    }

    /** World stopped: the slots on neither free list. */
    static int occupied(long page) {
        return Memory.getInt(page + USED) - length(Memory.getLong(page + REMOTE));
    }

    /** World stopped. */
    static long firstRemote(long page) {
        return Memory.getLong(page + REMOTE) & Slots.ID_MASK;
    }

    /**
     * Any thread: pushes a chain of dead slots, from id {@code first} to address {@code last}, on the remote list. Only
     * whole lists are ever taken, so there is no ABA problem.
     *
     * @return whether this call unparked the page, so that the caller must now find it a home
     */
    static boolean pushRemote(long page, long first, long last, int length) {
        long meta = Memory.getLong(last + Header.META);
        int worthHaving = worthHaving(page);
        while (true) {
            long remote = Memory.getLong(page + REMOTE);
            int total = length(remote) + length;
            long parked = total >= worthHaving ? 0 : remote & PARKED;
            Memory.putLong(last + Header.META, Header.withLink(meta, remote & Slots.ID_MASK));
            // Release: pairs with the update in takeRemoteOrPark, so the owner sees the links, and
            // reuses a slot only after this thread has done with it. Acquire: pairs with the update that parked the
            // page, so whoever unparks it sees the last owner's writes. jcstress: RemoteFreeAgainstAllocation.
            if (Memory.compareAndSet(page + REMOTE, remote, parked | ((long) total << LENGTH_SHIFT) | first)) {
                return parked != (remote & PARKED);
            }
        }
    }

    /**
     * Owner only, with its own list empty: makes the remote list its own if that has {@code atLeast} slots, and parks
     * the page otherwise.
     *
     * @return whether the caller still owns the page
     */
    static boolean takeRemoteOrPark(long page, long owner, int atLeast) {
        while (true) {
            long remote = Memory.getLong(page + REMOTE);
            boolean take = length(remote) >= atLeast;
            owner(page, take ? owner : -owner);
            // Acquire and release: pairs with the update in pushRemote.
            if (Memory.compareAndSet(page + REMOTE, remote, take ? 0 : remote | PARKED)) {
                if (take) {
                    freeList(page, remote & Slots.ID_MASK, -length(remote));
                }
                return take;
            }
        }
    }

    /** World stopped. Only a page whose own list is empty may be parked. */
    static void parked(long page, boolean parked) {
        Memory.putLong(page + REMOTE, (Memory.getLong(page + REMOTE) & ~PARKED) | (parked ? PARKED : 0));
    }

    /** Fewer free slots than this would not pay for the page changing hands. */
    static int worthHaving(long page) {
        return capacity(page) / 16 + 1;
    }

    private static int length(long remote) {
        return (int) (remote >>> LENGTH_SHIFT) & 0xFFF;
    }
}
