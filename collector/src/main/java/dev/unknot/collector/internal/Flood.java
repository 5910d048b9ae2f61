package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.weak.internal.WeakLists;

/**
 * Gives a new age to all objects of one age that some roots reach, with the world stopped, with no recursion and no
 * memory. An ephemeron's value is reached only once both the ephemeron and its key are, whichever comes last.
 */
final class Flood {
    private final PageTable table;
    private final BoundMutator m;
    private final int from;
    private final int to;
    private final int unreached;
    /** Reached, with edges still to be followed: a stack through their headers. */
    private long stack = Slots.NONE;

    Flood(PageTable table, BoundMutator m, int from, int to) {
        this.table = table;
        this.m = m;
        this.from = Header.only(from);
        this.to = to;
        unreached = this.from | Header.only(Header.DOOMED);
    }

    /** Does nothing to a root of another age. */
    void from(@Borrowed long root) {
        reach(root);
        finish();
    }

    /** From what an object holds, whatever its own age. */
    void fromEdgesOf(long address) {
        followEdges(address, m.layoutAt(address));
        finish();
    }

    private void finish() {
        while (stack != Slots.NONE) {
            long id = stack;
            long address = table.address(id);
            long meta = Memory.getLong(address + Header.META);
            stack = Header.link(meta);
            Memory.putLong(address + Header.META, Header.withAge(meta, to));
            Layout layout = m.layoutAt(address);
            followEdges(address, layout);
            if (layout.weakList != 0) {
                followEphemerons(Header.reference(Memory.getLong(address), id), address);
            }
        }
    }

    private void followEdges(long address, Layout layout) {
        if (layout.id == Types.EPHEMERON && isUnreached(Memory.getLong(address + Weak.TARGET))) {
            return;
        }
        for (long edge = Layout.firstEdge(address), end = layout.edgesEnd(address); edge != end; edge += Long.BYTES) {
            reach(Memory.getLong(edge));
        }
    }

    private void followEphemerons(@Borrowed long key, long address) {
        for (long weak = WeakLists.first(m, key, address); weak != Refs.NULL; weak = WeakLists.next(m, weak)) {
            long entry = table.address(weak);
            if (m.layoutAt(entry).id == Types.EPHEMERON && !isUnreached(weak)) {
                reach(Memory.getLong(entry + Weak.CONTEXT));
            }
        }
    }

    private boolean isUnreached(@Borrowed long ref) {
        long address = table.findLive(ref);
        return address != PageTable.NOWHERE && Header.hasAge(Memory.getLong(address + Header.META), unreached);
    }

    private void reach(@Borrowed long ref) {
        long address = table.findLive(ref);
        long meta = address == PageTable.NOWHERE ? 0 : Memory.getLong(address + Header.META);
        if (address != PageTable.NOWHERE && Header.hasAge(meta, from)) {
            Memory.putLong(address + Header.META, Header.withLink(meta, stack));
            stack = Slots.id(ref);
        }
    }
}
