package dev.unknot.rc.internal;

import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import java.util.Arrays;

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
    private final Types types;
    private final PauseSharing sharing;
    private long[] chains = new long[0];
    private int end;
    /** Every count on a member is an edge from a member, so the members' edges less their counts all lead out. */
    private long edgesLeaving;

    private long stores;
    private boolean anyConfined;
    // Confined objects that only the trash kept alive: stacks through their headers, before and after detaching.
    private long toDetach = Slots.NONE;
    private long orphans = Slots.NONE;

    public Trash(Space space) {
        table = space.table;
        types = space.types;
        sharing = new PauseSharing(space);
    }

    /** Starts an empty batch that can take this many chains without allocating. */
    public void prepare(int pages) {
        if (chains.length < pages * CHAIN) {
            chains = new long[Math.max(pages * CHAIN, 2 * chains.length)];
        }
        end = 0;
        edgesLeaving = 0;
        stores = 0;
        anyConfined = false;
        orphans = Slots.NONE;
    }

    /** World stopped: adds dead slots of one page, linked from id {@code first} to the slot at address {@code last}. */
    public void add(long first, long last, int length, long edgesLessCounts) {
        if (end == chains.length) {
            chains = Arrays.copyOf(chains, 2 * end + CHAIN);
        }
        edgesLeaving += edgesLessCounts;
        chains[end + FIRST] = first;
        chains[end + LAST] = last;
        chains[end + LENGTH] = length;
        end += CHAIN;
    }

    /** World stopped: says more of the members just added. */
    public void note(int storesAmongThem, boolean confined) {
        stores += storesAmongThem;
        anyConfined |= confined;
    }

    /** How many members are containers' stores, which users do not count as objects. */
    public long stores() {
        return stores;
    }

    /**
     * World stopped, once all members are in. Only now may a stranger change a confined count, so the edges to confined
     * survivors go here. Those stay confined; the ones that die of it are freed with the rest.
     */
    public void detachFromConfined() {
        if (!anyConfined || edgesLeaving <= 0) {
            return;
        }
        for (int chain = 0; chain < end; chain += CHAIN) {
            for (long id = chains[chain + FIRST]; id != Slots.NONE; id = linkOf(id)) {
                detach(table.address(id));
            }
        }
        while (toDetach != Slots.NONE) {
            long id = toDetach;
            toDetach = linkOf(id);
            orphans = push(id, orphans);
            detach(table.address(id));
        }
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
            if (orphans != Slots.NONE) {
                mutator.destroyAll(orphans, linkOf(orphans));
            }
            for (int chain = 0; chain < end && edgesLeaving > 0; chain += CHAIN) {
                releaseEdges(mutator, chains[chain + FIRST]);
            }
            for (int chain = 0; chain < end; chain += CHAIN) {
                long first = chains[chain + FIRST];
                mutator.allocator.free(
                        table.page(Slots.page(first)), first, chains[chain + LAST], (int) chains[chain + LENGTH]);
            }
            mutator.allocator.countStores(-stores);
            // The pass has reset the triggers, and what it found earns no credit against the next.
            mutator.allocator.takeGrowth();
            mutator.trackedBalance = balance;
            return before - mutator.allocator.netBytes();
        } finally {
            end = 0;
            mutator.stepOut();
        }
    }

    private void detach(long address) {
        long edgesEnd = types.of(Memory.getLong(address + Header.META)).edgesEnd(address);
        for (long edge = Layout.firstEdge(address); edge != edgesEnd; edge += Long.BYTES) {
            long ref = Memory.getLong(edge);
            long target = table.findLive(ref);
            long word = target == PageTable.NOWHERE ? 0 : Memory.getLong(target);
            if (!Header.isConfined(word)) {
                continue;
            }
            if (Header.count(word) == 1 && (Memory.getLong(target + Header.META) & Header.NOTICED) != 0) {
                // Its death runs user code, perhaps on another thread.
                sharing.share(ref);
                continue;
            }
            Memory.putLong(edge, Refs.NULL);
            if (Header.count(word) == 1) {
                Memory.putLong(target, Header.dead(word));
                toDetach = push(Slots.id(ref), toDetach);
            } else if (Header.count(word) != Header.IMMORTAL) {
                Memory.putLong(target, word - 1);
            }
        }
    }

    private long push(long id, long stack) {
        long meta = table.address(id) + Header.META;
        Memory.putLong(meta, Header.withLink(Memory.getLong(meta), stack));
        return id;
    }

    private long linkOf(long id) {
        return Header.link(Memory.getLong(table.address(id) + Header.META));
    }

    private void releaseEdges(BoundMutator mutator, long first) {
        long page = table.page(Slots.page(first));
        int slotSize = Page.slotSize(page);
        for (long id = first; id != Slots.NONE; ) {
            long address = Page.slot(page, Slots.slot(id), slotSize);
            long meta = Memory.getLong(address + Header.META);
            mutator.releaseEdgesOfTrash(address, meta);
            mutator.letPauseIn();
            id = Header.link(meta);
        }
    }
}
