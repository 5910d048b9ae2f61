package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Bins;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;

/**
 * Walks the live objects of some ages, a page at a time, with the world stopped. The young and middle generations are
 * found through their bitmaps, so the old one costs them nothing; the rest by reading every header.
 */
final class Census {
    /** Where the objects of the last {@link #gather} are. */
    final long[] addresses = new long[Slots.MAX_PER_PAGE];

    private final Space space;
    private final int[] slots = new int[Slots.MAX_PER_PAGE];

    private boolean everyPage;
    private boolean untrackedPages;
    private boolean middle;
    private int cursor;

    private long page;
    private int number;

    Census(Space space) {
        this.space = space;
    }

    /** Starts a walk that will find every object of this age or younger. */
    void start(int oldest) {
        everyPage = oldest >= Header.OLD;
        untrackedPages = oldest == Header.UNTRACKED;
        middle = oldest == Header.MIDDLE;
        cursor = 0;
    }

    /** No walk from the last start visits more pages than this. */
    int maxPages() {
        return everyPage ? space.table.limit() : space.young.size() + (middle ? space.middle.size() : 0);
    }

    boolean nextPage() {
        for (int end = maxPages(); cursor < end; ) {
            page = pageAt(cursor++);
            if (page != Page.NONE) {
                number = Page.number(page);
                return true;
            }
        }
        return false;
    }

    /** Finds this page's live objects of the given ages, in address order, and returns how many there are. */
    int gather(int ages) {
        long first = Page.slot(page, 0, 0);
        long size = Page.slotSize(page);
        int capacity = Page.capacity(page);
        int[] slotsFound = slots;
        long[] addressesFound = addresses;
        int found = 0;
        for (int base = 0; base < capacity; base += Long.SIZE) {
            for (long bits = slotsToTry(base, capacity); bits != 0; bits &= bits - 1) {
                int slot = base + Long.numberOfTrailingZeros(bits);
                long address = first + slot * size;
                if (Header.hasAge(Memory.getLong(address + Header.META), ages)
                        && Header.count(Memory.getLong(address)) != 0) {
                    slotsFound[found] = slot;
                    addressesFound[found++] = address;
                }
            }
        }
        return found;
    }

    long page() {
        return page;
    }

    int slot(int index) {
        return slots[index];
    }

    long id(int index) {
        return Slots.id(number, slots[index]);
    }

    private long slotsToTry(int base, int capacity) {
        if (everyPage) {
            return -1L >>> Math.max(0, base + Long.SIZE - capacity);
        }
        return space.young.bits(page, base / Long.SIZE) | (middle ? space.middle.bits(page, base / Long.SIZE) : 0);
    }

    private long pageAt(int index) {
        if (everyPage) {
            long any = space.table.page(index);
            return any != Page.NONE && (untrackedPages || Bins.isTracked(Page.bin(any))) ? any : Page.NONE;
        }
        if (index < space.young.size()) {
            return space.young.page(index);
        }
        long older = space.middle.page(index - space.young.size());
        return space.young.contains(older) ? Page.NONE : older;
    }
}
