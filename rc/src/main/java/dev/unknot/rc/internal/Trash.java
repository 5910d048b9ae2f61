package dev.unknot.rc.internal;

import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;

/**
 * Dead cycles, between the pause that found them and their freeing. Each member is already dead to every reference, and
 * is chained through its header to the others in its page. So a page's worth joins a free list in one step.
 */
public final class Trash {
    private static final int FIRST = 0;
    private static final int LAST = 1;
    private static final int LENGTH = 2;
    private static final int CHAIN = 3;

    private final PageTable table;
    private long[] chains = new long[0];
    private int end;
    /** Every count on a member is an edge from a member, so the members' edges less their counts all lead out. */
    private long edgesLeaving;

    public Trash(PageTable table) {
        this.table = table;
    }

    /** Starts an empty batch that can take this many chains without allocating. */
    public void prepare(int pages) {
        if (chains.length < pages * CHAIN) {
            chains = new long[Math.max(pages * CHAIN, 2 * chains.length)];
        }
        end = 0;
        edgesLeaving = 0;
    }

    /** World stopped: adds dead slots of one page, linked from id {@code first} to the slot at address {@code last}. */
    public void add(long first, long last, int length, long edgesLessCounts) {
        edgesLeaving += edgesLessCounts;
        chains[end + FIRST] = first;
        chains[end + LAST] = last;
        chains[end + LENGTH] = length;
        end += CHAIN;
    }

    /**
     * After the pass. No member's slot is reused until all edges are released, so an edge to a member is always
     * seen to be stale.
     *
     * @return the bytes freed, with those of objects that only the trash kept alive
     */
    public long free(BoundMutator mutator) {
        if (end == 0) {
            return 0;
        }
        mutator.enter();
        try {
            long before = mutator.allocator.netBytes();
            int balance = mutator.trackedBalance;
            for (int chain = 0; chain < end && edgesLeaving > 0; chain += CHAIN) {
                releaseEdges(mutator, chains[chain + FIRST]);
                mutator.letPauseIn();
            }
            for (int chain = 0; chain < end; chain += CHAIN) {
                long first = chains[chain + FIRST];
                mutator.allocator.free(
                        table.page(Slots.page(first)), first, chains[chain + LAST], (int) chains[chain + LENGTH]);
            }
            // The pass has reset the triggers, and what it found earns no credit against the next.
            mutator.allocator.takeGrowth();
            mutator.trackedBalance = balance;
            return before - mutator.allocator.netBytes();
        } finally {
            end = 0;
            mutator.leave();
        }
    }

    private void releaseEdges(BoundMutator mutator, long first) {
        long page = table.page(Slots.page(first));
        int slotSize = Page.slotSize(page);
        for (long id = first; id != Slots.NONE; ) {
            long address = Page.slot(page, Slots.slot(id), slotSize);
            long meta = Memory.getLong(address + Header.META);
            mutator.releaseEdgesOfTrash(address, meta);
            id = Header.link(meta);
        }
    }
}
