package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * The second step of a {@link CyclePass}: dooms each candidate whose count is all trials, unless a survivor reaches it.
 * Either may come first. An edge that comes before the scan clears the trials, and one that comes after it rescues.
 *
 * <pre>
 * a stripe has rescued objects  =&gt;  it is in the set "unfinished" of some thread that has not returned
 * </pre>
 */
final class ScanSweep extends Sweep {
    private static final int DOOMED = Header.only(Header.DOOMED);
    private static final long POLL_NANOS = 50_000;

    int survivorAge;
    /** Those that this thread doomed less those that it rescued. Only the sum over all threads means anything. */
    long doomed;
    /** The second header words of all that it doomed, or-ed. */
    long doomedFlags;

    /** The threads that may yet rescue something. It orders nothing: it only tells the idle when to stop looking. */
    private final AtomicInteger busy;

    private long unfinished;

    ScanSweep(Census census, Stripes stripes, AtomicInteger busy) {
        super(census, stripes);
        this.busy = busy;
    }

    void run() {
        work();
        // One root can hold the whole heap, so a thread that has run out of pages helps to rescue.
        while (busy.get() > 0 && !Thread.currentThread().isInterrupted()) {
            // Pinned, but with no thread-local to allocate.
            synchronized (this) {
                LockSupport.parkNanos(POLL_NANOS);
            }
            unfinished = stripes.withRescued();
            if (unfinished != 0) {
                work();
            }
        }
    }

    @Override
    void receive(int stripe, int count) {
        Stripes.Stripe home = stripes.get(stripe);
        for (int i = 0; i < count; i++) {
            reach(home, refs[i], targets[i]);
        }
        unfinished |= home.rescued == Slots.NONE ? 0 : 1L << stripe;
    }

    private void work() {
        busy.incrementAndGet();
        try {
            while (census.nextPage()) {
                int stripe = stripes.indexOf(census.number());
                // What is known to reach this page spares it the way round through doom and rescue.
                deliver(stripe);
                census.prefetch();
                int leaving;
                synchronized (stripes.get(stripe)) {
                    leaving = scanPage(stripes.get(stripe));
                    unfinished |= stripes.get(stripe).rescued == Slots.NONE ? 0 : 1L << stripe;
                }
                sendEdgesOfLeavers(leaving);
                followRescued();
            }
            for (followRescued(); hasWaiting(); followRescued()) {
                deliverAny();
            }
        } finally {
            busy.decrementAndGet();
        }
    }

    /** Returns the number of leavers. */
    private int scanPage(Stripes.Stripe home) {
        long first = census.address(0);
        long size = census.slotSize();
        int page = census.number();
        int capacity = census.capacity();
        int ages = candidateAges;
        int found = 0;
        int leaving = 0;
        long flags = 0;
        for (int base = 0; base < capacity; base += Long.SIZE) {
            for (long bits = census.slotsToTry(base); bits != 0; bits &= bits - 1) {
                int slot = base + Long.numberOfTrailingZeros(bits);
                long address = first + slot * size;
                long count = Header.count(Memory.getLong(address));
                long meta = Memory.getLong(address + Header.META);
                if (count == 0 || !Header.hasAge(meta, ages)) {
                    continue;
                }
                // A count below the trial means a release too many. Sparing the object is the safe answer to that.
                if (count == Header.trial(meta) && count != Header.IMMORTAL) {
                    Memory.putLong(address + Header.META, Header.withAge(meta, Header.DOOMED));
                    found++;
                    flags |= meta;
                } else if (survive(home, address, meta, page, first, size, capacity)) {
                    leavers[leaving++] = Slots.id(page, slot);
                }
            }
        }
        doomed += found;
        doomedFlags |= flags;
        return leaving;
    }

    private void followRescued() {
        while (unfinished != 0) {
            int stripe = Long.numberOfTrailingZeros(unfinished);
            Stripes.Stripe home = stripes.get(stripe);
            int leaving;
            synchronized (home) {
                leaving = rescueSome(home);
                unfinished &= home.rescued == Slots.NONE ? ~(1L << stripe) : -1;
            }
            sendEdgesOfLeavers(leaving);
        }
    }

    /** At most a page's worth, so that the monitor is soon free. Returns the number of leavers. */
    private int rescueSome(Stripes.Stripe home) {
        int leaving = 0;
        int done = 0;
        for (; done < leavers.length && home.rescued != Slots.NONE; done++) {
            long id = home.rescued;
            long page = PageTable.pageOf(entries, id);
            long address = PageTable.slot(entries, id);
            long meta = Memory.getLong(address + Header.META);
            home.rescued = Header.link(meta);
            if (survive(
                    home,
                    address,
                    meta,
                    Slots.page(id),
                    Page.slot(page, 0, 0),
                    PageTable.slotSize(entries, id),
                    PageTable.capacity(entries, id))) {
                leavers[leaving++] = id;
            }
        }
        doomed -= done;
        return leaving;
    }

    /** Ages an object, and follows its edges within its page. Returns whether it has others. */
    private boolean survive(
            Stripes.Stripe home, long address, long meta, int page, long first, long size, int capacity) {
        Memory.putLong(address + Header.META, Header.withAge(meta, survivorAge));
        boolean leaves = false;
        for (long edge = Layout.firstEdge(address), end = edgesEnd(address, meta); edge != end; edge += Long.BYTES) {
            long ref = Memory.getLong(edge);
            if (!Refs.isObject(ref)) {
                continue;
            }
            long target = first + Slots.slot(ref) * size;
            if (Slots.page(ref) != page) {
                leaves = true;
            } else if (Slots.slot(ref) < capacity && Header.isLive(Memory.getLong(target), ref)) {
                reach(home, ref, target);
            }
        }
        return leaves;
    }

    private void reach(Stripes.Stripe home, @Borrowed long ref, long target) {
        long meta = Memory.getLong(target + Header.META);
        if (Header.hasAge(meta, DOOMED)) {
            Memory.putLong(target + Header.META, Header.withLink(meta, home.rescued));
            home.rescued = Slots.id(ref);
        } else if (Header.hasAge(meta, candidateAges)) {
            Memory.putLong(target + Header.META, Header.withoutTrial(meta));
        }
    }
}
