package dev.unknot.heap.internal;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.collections.Long2LongHashMap;

/**
 * Pages that have free slots and no owner. Giving one is lock-free, so freeing an object takes no lock. Taking one
 * locks, once for a page's worth of allocations; the lock's holder never waits for a pause.
 */
public final class PagePool {
    private final Space space;
    /** Given pages not yet sorted. Only whole stacks are taken, so there is no ABA problem. */
    private final AtomicLong unsorted = new AtomicLong(Page.NONE);
    /** The top of a stack of pages, for each {@link #key}. */
    private final Long2LongHashMap stacks = new Long2LongHashMap(Page.NONE);
    /** The allocators that may own pages. */
    private final Set<Allocator> holders = new HashSet<>();

    PagePool(Space space) {
        this.space = space;
    }

    void give(long page) {
        Page.owner(page, Page.NO_OWNER);
        long top;
        do {
            top = unsorted.getPlain();
            Page.next(page, top);
            // Release: pairs with the swap in sort, so the next owner sees the page as this thread left it.
        } while (!unsorted.weakCompareAndSetRelease(top, page));
    }

    /** A pooled page, else a new one, else {@link Page#NONE}. */
    synchronized long take(int bin, int blocks) {
        sort();
        long key = key(bin, blocks);
        long page = stacks.get(key);
        if (page == Page.NONE) {
            return space.segments.newPage(bin, blocks);
        }
        long next = Page.next(page);
        if (next == Page.NONE) {
            stacks.remove(key);
        } else {
            stacks.put(key, next);
        }
        return page;
    }

    public synchronized int holders() {
        return holders.size();
    }

    synchronized void addHolder(Allocator allocator) {
        holders.add(allocator);
    }

    synchronized void removeHolder(Allocator allocator) {
        holders.remove(allocator);
    }

    /**
     * World stopped: takes pages from their owners, dissolves the empty ones and pools those with a free slot.
     *
     * @param activeSince allocators that ran after this pause began keep the pages that they are allocating from
     * @return the bytes that an allocation in {@code bin} can now draw on
     */
    public synchronized long reclaim(long activeSince, int bin) {
        holders.removeIf(holder -> !holder.yieldPages(activeSince));
        unsorted.setPlain(Page.NONE);
        stacks.clear();
        long usable = 0;
        for (int number = space.table.limit() - 1; number > 0; number--) {
            long page = space.table.page(number);
            if (page != Page.NONE) {
                long pooled = reclaim(page);
                usable += Page.bin(page) == bin ? pooled : 0;
            }
        }
        space.young.retainMapped(space.table);
        space.middle.retainMapped(space.table);
        return usable + space.segments.freeBytes();
    }

    /** World stopped, for good. */
    synchronized void clear() {
        holders.clear();
    }

    /** Returns the free bytes that went to the pool. */
    private long reclaim(long page) {
        if (Page.kept(page)) {
            Page.kept(page, false);
            return 0;
        }
        int occupied = Page.occupied(page);
        if (occupied == 0) {
            space.segments.dissolve(page);
            return 0;
        }
        int free = Page.capacity(page) - occupied;
        Page.parked(page, free == 0);
        if (free > 0) {
            give(page);
        } else if (Page.owner(page) > 0) {
            Page.owner(page, -Page.owner(page));
        }
        return (long) free * Page.slotSize(page);
    }

    private void sort() {
        // Acquire: pairs with the release in give.
        for (long page = unsorted.getAndSet(Page.NONE); page != Page.NONE; ) {
            long next = Page.next(page);
            long key = key(Page.bin(page), Page.blocks(page));
            // In this order, so that an error from the map's growth leaves a whole stack.
            Page.next(page, stacks.get(key));
            stacks.put(key, page);
            page = next;
        }
    }

    /** A page keeps its bin and its length until a pause dissolves it. */
    private static long key(int bin, int blocks) {
        return (long) blocks * Bins.COUNT + bin;
    }
}
