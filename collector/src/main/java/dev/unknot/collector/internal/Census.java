package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Bins;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Walks the live objects of some ages, a page at a time, with the world stopped. The young and middle generations are
 * found through their bitmaps, so the old one costs them nothing; the rest by reading every header.
 */
final class Census {
    /** Pages taken at once from a shared walk. Neighbours tend to hold each other. */
    private static final int RUN = 8;

    /** Where the objects of the last {@link #gather} are. */
    final long[] addresses = new long[Slots.MAX_PER_PAGE];

    private final Space space;
    private final int[] slots = new int[Slots.MAX_PER_PAGE];

    private boolean everyPage;
    private boolean untrackedPages;
    private boolean middle;
    private int cursor;
    /** The end of the run of pages that this walk has to itself. */
    private int end;

    private @Nullable AtomicInteger shared;

    private long page;
    private int number;
    private int capacity;
    private int slotSize;

    @SuppressWarnings("UnusedVariable") // Keeps the loads in prefetch from being optimised away.
    private long prefetched;

    Census(Space space) {
        this.space = space;
    }

    /** Starts a walk that will find every object of this age or younger. */
    void start(int oldest) {
        everyPage = oldest >= Header.OLD;
        untrackedPages = oldest == Header.UNTRACKED;
        middle = oldest == Header.MIDDLE;
        cursor = 0;
        end = maxPages();
        shared = null;
    }

    /** Starts a walk of those pages that no other with the same cursor takes first. */
    void startShared(int oldest, AtomicInteger sharedCursor) {
        start(oldest);
        end = 0;
        shared = sharedCursor;
    }

    /** No walk from the last start visits more pages than this. */
    int maxPages() {
        return everyPage ? space.table.limit() : space.young.size() + (middle ? space.middle.size() : 0);
    }

    boolean nextPage() {
        while (cursor < end || takeRun()) {
            page = pageAt(cursor++);
            if (page != Page.NONE) {
                number = Page.number(page);
                capacity = Page.capacity(page);
                slotSize = Page.slotSize(page);
                return true;
            }
        }
        return false;
    }

    /** Finds this page's live objects of the given ages, in address order, and returns how many there are. */
    int gather(int ages) {
        int found = 0;
        for (int base = 0; base < capacity; base += Long.SIZE) {
            for (long bits = slotsToTry(base); bits != 0; bits &= bits - 1) {
                int slot = base + Long.numberOfTrailingZeros(bits);
                if (isLiveWithAge(address(slot), ages)) {
                    slots[found] = slot;
                    addresses[found++] = address(slot);
                }
            }
        }
        return found;
    }

    /**
     * Loads the headers that the walk will try in this page, many at once. The processor fetches a whole page ahead by
     * itself, but not the scattered slots of a young generation.
     */
    void prefetch() {
        long first = address(0);
        long size = slotSize;
        long seen = 0;
        for (int base = 0; base < capacity && !everyPage; base += Long.SIZE) {
            for (long bits = slotsToTry(base); bits != 0; bits &= bits - 1) {
                seen |= Memory.getLong(first + (base + Long.numberOfTrailingZeros(bits)) * size);
            }
        }
        prefetched = seen;
    }

    static boolean isLiveWithAge(long address, int ages) {
        return Header.hasAge(Memory.getLong(address + Header.META), ages) && Header.count(Memory.getLong(address)) != 0;
    }

    int capacity() {
        return capacity;
    }

    int number() {
        return number;
    }

    int slotSize() {
        return slotSize;
    }

    long address(int slot) {
        return Page.slot(page, slot, slotSize);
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

    /**
     * Of the 64 slots from this one, those that may be of the walk's ages. A loop over these overlaps its work with its
     * cache misses, as one over a gather cannot.
     */
    long slotsToTry(int base) {
        if (everyPage) {
            return -1L >>> Math.max(0, base + Long.SIZE - capacity);
        }
        return space.young.bits(page, base / Long.SIZE) | (middle ? space.middle.bits(page, base / Long.SIZE) : 0);
    }

    private boolean takeRun() {
        int limit = maxPages();
        if (shared == null || cursor >= limit) {
            return false;
        }
        cursor = shared.getAndAdd(RUN);
        end = Math.min(cursor + RUN, limit);
        return cursor < end;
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

    /** Leaves the generations' bitmaps to the caller. */
    static void setAge(long address, int age) {
        Memory.putLong(address + Header.META, Header.withAge(Memory.getLong(address + Header.META), age));
    }
}
