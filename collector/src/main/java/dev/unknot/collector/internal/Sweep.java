package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Padded;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;

/**
 * One thread's part in a step of a {@link CyclePass} that follows edges. An edge within a page is followed at once. The
 * others wait in a batch for each of the {@link Stripes}, and a batch's targets are loaded in one tight loop, which
 * keeps many cache misses in flight.
 */
abstract class Sweep extends Padded {
    private static final int BATCH = 256;

    final Census census;
    final Stripes stripes;
    /** The ids of objects with edges out of their page, noted under a monitor and sent after it. */
    final long[] leavers = new long[Slots.MAX_PER_PAGE];

    // The batch being delivered, less its stale edges.
    final @Borrowed long[] refs = new long[BATCH];
    final long[] targets = new long[BATCH];

    long[] entries = {};
    Layout[] layouts = {};
    int candidateAges;

    private final @Borrowed long[] batches;
    private final int[] sizes;
    private final long[] words = new long[BATCH];
    /** The stripes whose batch is not empty. */
    private long waiting;

    Sweep(Census census, Stripes stripes) {
        this.census = census;
        this.stripes = stripes;
        batches = new long[stripes.count() * BATCH];
        sizes = new int[stripes.count()];
    }

    final void start(long[] tableEntries, Layout[] types, int generation) {
        entries = tableEntries;
        layouts = types;
        candidateAges = Header.ages(Header.YOUNG, generation);
    }

    /** Under the stripe's monitor: follows so many edges, to {@link #targets}. */
    abstract void receive(int stripe, int count);

    final long edgesEnd(long address, long meta) {
        return layouts[Header.type(meta)].edgesEnd(address);
    }

    /** With no monitor held. */
    final void sendEdgesOfLeavers(int count) {
        for (int i = 0; i < count; i++) {
            long address = PageTable.slot(entries, leavers[i]);
            int home = Slots.page(leavers[i]);
            long end = edgesEnd(address, Memory.getLong(address + Header.META));
            for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
                long ref = Memory.getLong(edge);
                if (Refs.isObject(ref) && Slots.page(ref) != home) {
                    send(ref);
                }
            }
        }
    }

    final boolean hasWaiting() {
        return waiting != 0;
    }

    /** With no monitor held, and some batch waiting. */
    final void deliverAny() {
        deliver(Long.numberOfTrailingZeros(waiting));
    }

    /** With no monitor held. */
    final void deliver(int stripe) {
        int live = load(resolve(stripe));
        if (live > 0) {
            synchronized (stripes.get(stripe)) {
                receive(stripe, live);
            }
        }
    }

    /** Empties a batch into {@link #refs} and {@link #targets}, and returns how many name a slot. */
    private int resolve(int stripe) {
        long[] table = entries;
        int found = 0;
        for (int i = stripe * BATCH, end = i + sizes[stripe]; i < end; i++) {
            long target = PageTable.findInPause(table, batches[i]);
            refs[found] = batches[i];
            targets[found] = target;
            found += target == PageTable.NOWHERE ? 0 : 1;
        }
        sizes[stripe] = 0;
        waiting &= ~(1L << stripe);
        return found;
    }

    /** Drops the stale edges. The first loop is the one that misses, so it is as short as can be and has no branch. */
    private int load(int count) {
        long[] addresses = targets;
        long[] firstWords = words;
        for (int i = 0; i < count; i++) {
            firstWords[i] = Memory.getLong(addresses[i]);
        }
        int live = 0;
        for (int i = 0; i < count; i++) {
            if (Header.isLive(firstWords[i], refs[i])) {
                refs[live] = refs[i];
                addresses[live++] = addresses[i];
            }
        }
        return live;
    }

    private void send(@Borrowed long ref) {
        int stripe = stripes.indexOf(Slots.page(ref));
        int size = sizes[stripe];
        batches[stripe * BATCH + size] = ref;
        sizes[stripe] = size + 1;
        waiting |= 1L << stripe;
        if (size + 1 == BATCH) {
            deliver(stripe);
        }
    }
}
