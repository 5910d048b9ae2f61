package dev.unknot.heap.internal;

import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One mutator's pages. For each bin it has a current page and a stack of spare ones, and it takes and frees their slots
 * without atomics. Only its mutator changes it, inside the gate; or the collector, once that mutator cannot run.
 */
public final class Allocator extends Padded {
    private static final long[] NO_PAGES = {};

    // Written at every allocation. They come first, so that the other fields keep them a cache line from the end.
    private long objects;
    private long bytes;

    private final Space space;
    private final PageTable table;
    private final PageSet young;
    private final long id;
    /** The same; but in a debug heap no page's, so that every free takes the slow path. */
    private final long idForFrees;

    private final @Nullable Owner confinedTo;
    /** What a new object adds to its slot's first word: one count, and the owner. */
    private final long firstCount;

    // By bin, and only as long as the bins in use need, so that idle mutators stay small.
    private long[] pages = NO_PAGES;
    /** The top of each bin's stack. */
    private long[] spares = NO_PAGES;

    private long stores;
    private long bytesSettled;
    private long bytesReported;
    private long lastActive;

    Allocator(Space space, long id, @Nullable Owner confinedTo) {
        this.space = space;
        this.table = space.table;
        this.young = space.young;
        this.id = id;
        idForFrees = space.quarantine == null ? id : Long.MIN_VALUE;
        this.confinedTo = confinedTo;
        firstCount = confinedTo == null ? 1 : confinedTo.bits + 1;
    }

    /**
     * Makes an object in the bin's current page, with a count of one and every field zero.
     *
     * @param first the first word after the header
     * @return the object, or null if {@link #refill} must come first
     */
    public @Owned long tryAllocate(int bin, long meta, long first) {
        long[] current = pages;
        long page = bin < current.length ? current[bin] : Page.NONE;
        if (page == Page.NONE) {
            return Refs.NULL;
        }
        long slotId = Page.firstFree(page);
        if (slotId == Slots.NONE) {
            return Refs.NULL;
        }
        int size = Page.slotSize(page);
        long address = Page.slot(page, Slots.slot(slotId), size);
        long word = Memory.getLong(address);
        long next = Header.link(Memory.getLong(address + Header.META));
        if (Bins.isTracked(bin)) {
            young.add(page, Slots.slot(slotId));
        }
        take(page, next, size);
        if (size > Bins.MIN_SLOT) {
            zero(address + Bins.MIN_SLOT, size - Bins.MIN_SLOT);
        }
        return publish(slotId, address, word, meta, first);
    }

    /** Gives a small bin a current page with a free slot, unless the heap must grow for that. */
    public boolean refill(int bin) {
        if (bin >= pages.length) {
            long[] longer = Arrays.copyOf(pages, bin + 1);
            spares = Arrays.copyOf(spares, bin + 1);
            space.pool.addHolder(this);
            pages = longer;
        }
        long page = pages[bin];
        if (page != Page.NONE && hasRoomElsePark(page, Page.worthHaving(page))) {
            return true;
        }
        pages[bin] = Page.NONE;
        do {
            page = spares[bin];
            if (page != Page.NONE) {
                spares[bin] = Page.next(page);
            } else if ((page = space.pool.take(bin, 1)) == Page.NONE) {
                return false;
            }
            Page.owner(page, id);
        } while (!hasRoomElsePark(page, 1));
        noteUse(page);
        pages[bin] = page;
        return true;
    }

    /**
     * Takes the slot for a large object, unless the heap must grow for that. The caller zeroes it, letting pauses in,
     * and then calls {@link #publishLarge}. Until then it is occupied and dead, like a dying object.
     *
     * @return the slot's id, or {@link Slots#NONE}
     */
    public long reserveLarge(int bin, long objectBytes) {
        long page = space.pool.take(bin, Page.blocksFor(objectBytes));
        if (page == Page.NONE) {
            return Slots.NONE;
        }
        noteUse(page);
        hasRoomElsePark(page, 1);
        take(page, Slots.NONE, Page.slotSize(page));
        hasRoomElsePark(page, 1);
        return Slots.id(Page.number(page), 0);
    }

    public @Owned long publishLarge(long slotId, long meta, long first) {
        long page = table.page(Slots.page(slotId));
        if (Bins.isTracked(Page.bin(page))) {
            young.add(page, 0);
        }
        long address = table.address(slotId);
        return publish(slotId, address, Memory.getLong(address), meta, first);
    }

    /** Frees a chain of dead slots in one page, linked from id {@code first} to the slot at address {@code last}. */
    public void free(long page, long first, long last, int length) {
        objects -= length;
        bytes -= (long) length * Page.slotSize(page);
        if (Page.owner(page) == idForFrees) {
            long meta = last + Header.META;
            // The link first: a stack overflow between the two then only leaks.
            Memory.putLong(meta, Header.withLink(Memory.getLong(meta), Page.firstFree(page)));
            Page.freeList(page, first, -length);
        } else {
            freeRemote(page, first, last, length);
        }
    }

    /** Gives every page to the pool, for others to adopt. */
    public void abandon() {
        if (pages == NO_PAGES) {
            return;
        }
        for (int bin = 0; bin < pages.length; bin++) {
            if (pages[bin] != Page.NONE) {
                space.pool.give(pages[bin]);
            }
            for (long page = spares[bin]; page != Page.NONE; ) {
                long next = Page.next(page);
                space.pool.give(page);
                page = next;
            }
        }
        pages = NO_PAGES;
        spares = NO_PAGES;
        space.pool.removeHolder(this);
    }

    /** Objects made less objects freed, since {@link #settle}. Other threads get an estimate. */
    public long objects() {
        return objects;
    }

    /** How many of those are containers' stores. */
    public long stores() {
        return stores;
    }

    public void countStores(long change) {
        stores += change;
    }

    /** As {@link #objects}, in bytes of slots. */
    public long bytes() {
        return bytes;
    }

    /** The change in {@link #netBytes} since this was last called. */
    public long takeGrowth() {
        long growth = netBytes() - bytesReported;
        bytesReported = netBytes();
        return growth;
    }

    /** The bytes of all slots that it has ever taken, less those it has freed. */
    public long netBytes() {
        return bytesSettled + bytes;
    }

    /** Starts the totals again, once the caller has added them to the heap's. */
    public void settle(long pause) {
        objects = 0;
        stores = 0;
        bytesSettled += bytes;
        bytes = 0;
        lastActive = pause;
    }

    /** World stopped: forgets the spare pages and, if idle, the current ones. Returns whether it still holds any. */
    boolean yieldPages(long activeSince) {
        if (lastActive < activeSince) {
            pages = NO_PAGES;
            spares = NO_PAGES;
            return false;
        }
        Arrays.fill(spares, Page.NONE);
        for (long page : pages) {
            if (page != Page.NONE) {
                Page.kept(page, true);
            }
        }
        return true;
    }

    private void noteUse(long page) {
        if (confinedTo != null) {
            confinedTo.allocatesIn(page);
        }
    }

    private void take(long page, long nextFree, int size) {
        Page.freeList(page, nextFree, 1);
        objects++;
        bytes += size;
    }

    private @Owned long publish(long slotId, long address, long word, long meta, long first) {
        Memory.putLong(address + Header.META, meta);
        Memory.putLong(address + Header.BYTES, first);
        Memory.putLong(address + Header.BYTES + Long.BYTES, 0);
        // Release: pairs with the acquire in Access.locate, so whoever sees a count also sees the type and the zeroed
        // fields, even if the reference reached it by a race. jcstress: Publication.
        Memory.putLongRelease(address, word + firstCount);
        return word | slotId;
    }

    private boolean hasRoomElsePark(long page, int atLeast) {
        return Page.firstFree(page) != Slots.NONE || Page.takeRemoteOrPark(page, id, atLeast);
    }

    private void freeRemote(long page, long first, long last, int length) {
        if (space.quarantine != null) {
            space.quarantine.admit(page, first, length);
            return;
        }
        if (!Page.pushRemote(page, first, last, length)) {
            return;
        }
        // A thread keeps only pages that it filled itself, so a thread that only frees hoards nothing.
        int bin = Page.bin(page);
        if (Page.owner(page) == -id && bin < pages.length) {
            Page.owner(page, id);
            Page.next(page, spares[bin]);
            spares[bin] = page;
        } else {
            space.pool.give(page);
        }
    }

    /** Agrona's fill is a call into the JVM, which only long runs pay for. */
    private static void zero(long address, int length) {
        if (length > 1024) {
            Memory.zero(address, length);
            return;
        }
        for (long end = address + length; address != end; address += 16) {
            Memory.putLong(address, 0);
            Memory.putLong(address + 8, 0);
        }
    }
}
