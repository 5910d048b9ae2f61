package dev.unknot.collector.internal;

import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Slots;

/** The first step of a {@link CyclePass}: counts, in each candidate's trial field, the edges from candidates. */
final class CountSweep extends Sweep {
    long candidates;
    /** Each of a candidate's slots counts once. */
    long edgesVisited;

    CountSweep(Census census, Stripes stripes) {
        super(census, stripes);
    }

    void run() {
        while (census.nextPage()) {
            census.prefetch();
            int leaving;
            synchronized (stripes.get(stripes.indexOf(census.number()))) {
                leaving = countWithinPage();
            }
            sendEdgesOfLeavers(leaving);
        }
        while (hasWaiting()) {
            deliverAny();
        }
    }

    @Override
    void receive(int stripe, int count) {
        int ages = candidateAges;
        for (int i = 0; i < count; i++) {
            countEdgeTo(targets[i], ages);
        }
    }

    /** Returns the number of leavers. */
    private int countWithinPage() {
        long first = census.address(0);
        long size = census.slotSize();
        int page = census.number();
        int capacity = census.capacity();
        int ages = candidateAges;
        int found = 0;
        int leaving = 0;
        long edgeBytes = 0;
        for (int base = 0; base < capacity; base += Long.SIZE) {
            for (long bits = census.slotsToTry(base); bits != 0; bits &= bits - 1) {
                int slot = base + Long.numberOfTrailingZeros(bits);
                long address = first + slot * size;
                long meta = Memory.getLong(address + Header.META);
                if (!Header.hasAge(meta, ages) || Header.count(Memory.getLong(address)) == 0) {
                    continue;
                }
                long end = edgesEnd(address, meta);
                boolean leaves = false;
                found++;
                edgeBytes += end - Layout.firstEdge(address);
                for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
                    long ref = Memory.getLong(edge);
                    if (!Refs.isObject(ref)) {
                        continue;
                    }
                    long target = first + Slots.slot(ref) * size;
                    if (Slots.page(ref) != page) {
                        leaves = true;
                    } else if (Slots.slot(ref) < capacity && Header.isLive(Memory.getLong(target), ref)) {
                        countEdgeTo(target, ages);
                    }
                }
                if (leaves) {
                    leavers[leaving++] = Slots.id(page, slot);
                }
            }
        }
        candidates += found;
        edgesVisited += edgeBytes / Long.BYTES;
        return leaving;
    }

    private static void countEdgeTo(long target, int ages) {
        long meta = Memory.getLong(target + Header.META);
        if (Header.hasAge(meta, ages)) {
            Memory.putLong(target + Header.META, meta + Header.ONE_TRIAL);
        }
    }
}
