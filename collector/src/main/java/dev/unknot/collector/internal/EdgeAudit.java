package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Space;
import org.jspecify.annotations.Nullable;

/**
 * Checks, with the world stopped, that each edge leads to a live object whose count covers all edges to it, and that no
 * edge breaks a confinement.
 */
final class EdgeAudit {
    private static final int ALL = Header.ages(Header.YOUNG, Header.HELD);

    private static final String TOO_OFTEN = ": it was released too often";

    private final Space space;
    private final Census census;
    private @Nullable String fault;

    private EdgeAudit(Space space, Census census) {
        this.space = space;
        this.census = census;
    }

    /** Borrows the trial counts, and clears them before it reports a fault. */
    static void check(Space space, Census census, @Borrowed long[] constants, World.Pause pause) {
        EdgeAudit audit = new EdgeAudit(space, census);
        pause.beginEdit();
        audit.visitEdges(constants, true);
        audit.visitEdges(constants, false);
        pause.endEdit();
        if (audit.fault != null) {
            throw new IllegalStateException(audit.fault);
        }
    }

    private void visitEdges(@Borrowed long[] constants, boolean counting) {
        for (long constant : constants) {
            visit(null, 0, constant, counting);
        }
        for (census.start(Header.UNTRACKED); census.nextPage(); ) {
            for (int i = census.gather(ALL) - 1; i >= 0; i--) {
                long address = census.addresses[i];
                Layout holder = space.types.of(Memory.getLong(address + Header.META));
                for (long edge = Layout.firstEdge(address); edge != holder.edgesEnd(address); edge += Long.BYTES) {
                    long ref = Memory.getLong(edge);
                    if (Refs.isObject(ref)) {
                        visit(holder, Memory.getLong(address), ref, counting);
                    }
                }
            }
        }
    }

    /** A constant has no holder. */
    private void visit(@Nullable Layout holder, long holderWord, @Borrowed long ref, boolean counting) {
        long target = space.table.findLive(ref);
        if (target == PageTable.NOWHERE) {
            fault = (holder == null ? "A constant is " : "An object of type " + holder + " holds ") + Refs.toString(ref)
                    + ", which is not live" + TOO_OFTEN;
            return;
        }
        long count = Header.count(Memory.getLong(target));
        long meta = Memory.getLong(target + Header.META);
        if (!counting && count != Header.IMMORTAL && Header.trial(meta) > count) {
            fault = Refs.toString(ref) + " of type " + space.types.of(meta) + " has a count of " + count + ", but "
                    + Header.trial(meta) + " fields or constants hold it" + TOO_OFTEN;
        }
        if (Header.isConfined(Memory.getLong(target))
                && Header.owner(Memory.getLong(target)) != Header.owner(holderWord)) {
            fault = Refs.toString(ref) + " is confined, but an object of type " + holder
                    + " outside its mutator holds it";
        }
        Memory.putLong(target + Header.META, counting ? meta + Header.ONE_TRIAL : Header.withoutTrial(meta));
    }
}
