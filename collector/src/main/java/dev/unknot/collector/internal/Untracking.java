package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Bins;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Types;

/** Stops tracking the tuples that a pass has spared and that hold nothing tracked. They can never join a cycle. */
final class Untracking {
    private static final int UNTRACKED = Header.only(Header.UNTRACKED);

    private final PageTable table;
    private final Census census;

    Untracking(PageTable table, Census census) {
        this.table = table;
        this.census = census;
    }

    /** World stopped, before the survivors are filed. Inner tuples tend to come first, so a nest often goes at once. */
    void run(int generation, int survivorAge) {
        for (census.start(generation); census.nextPage(); ) {
            if (!Bins.isBuiltIn(Page.bin(census.page()))) {
                continue;
            }
            for (int i = 0, found = census.gather(Header.only(survivorAge)); i < found; i++) {
                long address = census.addresses[i];
                long meta = Memory.getLong(address + Header.META);
                if (Header.type(meta) == Types.TUPLE && !holdsTracked(address)) {
                    Memory.putLong(address + Header.META, Header.withAge(meta, Header.UNTRACKED));
                }
            }
        }
    }

    private boolean holdsTracked(long tuple) {
        for (int i = Sized.length(tuple) - 1; i >= 0; i--) {
            long element = table.findLive(Memory.getLong(Sized.element(tuple, i)));
            if (element != PageTable.NOWHERE && !Header.hasAge(Memory.getLong(element + Header.META), UNTRACKED)) {
                return true;
            }
        }
        return false;
    }
}
