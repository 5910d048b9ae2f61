package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import org.jspecify.annotations.Nullable;

/** Releasing, and the freeing that follows a last release. All of it runs inside the gate. */
public abstract class Freeing extends Counts {
    /** Words of objects to work through before a waiting pause is let in. */
    private static final int BATCH = 1024;

    /** Set by the death of an object that may have been hiding a cycle. */
    public boolean mayHaveUncoveredCycles;

    Freeing(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
    }

    public final void dropCount(@Stolen long ref) {
        if (!Refs.isObject(ref)) {
            return;
        }
        long address = decrement(ref);
        if (address == NOT_LIVE) {
            throw unusable(ref);
        }
        if (address != STILL_ALIVE) {
            destroy(Slots.id(ref), address);
        }
    }

    /** For a count that the caller did not ask to release, and so hears no complaint about. May let a pause in. */
    public final void dropStrayCount(@Stolen long ref) {
        long address = Refs.isObject(ref) ? decrement(ref) : STILL_ALIVE;
        if (address != STILL_ALIVE && address != NOT_LIVE) {
            destroyAll(Slots.id(ref), Slots.NONE);
        }
    }

    /** Releases what a member of {@link Trash} holds. Its edges to other members are stale, and are skipped. */
    final void releaseEdgesOfTrash(long address, long meta) {
        Layout layout = types.of(meta);
        for (long edge = Layout.firstEdge(address), end = layout.edgesEnd(address); edge != end; edge += Long.BYTES) {
            dropStrayCount(Memory.getLong(edge));
            letPauseInNowAndThen(address, edge);
        }
    }

    final void destroyWithEdges(long id) {
        long dangling = destroyAll(id, Slots.NONE);
        if (dangling != Refs.NULL) {
            throw dangling(dangling);
        }
    }

    /**
     * Frees a dead object and all that dies with it. The dying wait on a stack threaded through their own headers. A
     * pause in between skips them, and takes the counts that they still hold for outside ones.
     *
     * <p>A holder goes before what it held, and its first edge before its second, which is how most structures are
     * built. Neighbours in one page join its free list together and in that order, so the next structure is as compact
     * as the last, and another thread's page costs one atomic update for the lot.
     *
     * @param others the top of a stack of more dead objects
     * @return an edge that was found already dead, or null
     */
    final @Borrowed long destroyAll(long first, long others) {
        long id = first;
        long address = PageTable.slot(entries, id);
        long dying = others;
        long dangling = Refs.NULL;
        long runFirst = id;
        int runLength = 0;
        for (int work = 0; ; ) {
            long meta = Memory.getLong(address + Header.META);
            Layout layout = types.of(meta);
            long below = dying;
            long lastPushed = PageTable.NOWHERE;
            long end = layout.edgesEnd(address);
            for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
                long target = Memory.getLong(edge);
                long dead = Refs.isObject(target) ? decrement(target) : STILL_ALIVE;
                if (dead == NOT_LIVE) {
                    dangling = target;
                } else if (dead != STILL_ALIVE) {
                    link(dead, below);
                    if (lastPushed == PageTable.NOWHERE) {
                        dying = Slots.id(target);
                    } else {
                        link(lastPushed, Slots.id(target));
                    }
                    lastPushed = dead;
                }
                letPauseInNowAndThen(address, edge);
            }
            work += 1 + (int) ((end - address) >>> 3);
            countDeath(layout);
            runLength++;
            if (Slots.page(dying) == Slots.page(id)) {
                Memory.putLong(address + Header.META, Header.withLink(meta, dying));
            } else {
                allocator.free(PageTable.pageOf(entries, id), runFirst, address, runLength);
                if (dying == Slots.NONE) {
                    return dangling;
                }
                runFirst = dying;
                runLength = 0;
            }
            id = dying;
            address = PageTable.slot(entries, id);
            dying = Header.link(Memory.getLong(address + Header.META));
            if (work > BATCH) {
                work = 0;
                letPauseIn();
            }
        }
    }

    private void destroy(long id, long address) {
        Layout layout = types.of(Memory.getLong(address + Header.META));
        if (layout.mayHoldObjects(address)) {
            OutOfLine.destroyWithEdges(this, id);
        } else {
            countDeath(layout);
            allocator.free(PageTable.pageOf(entries, id), id, address, 1);
        }
    }

    private void countDeath(Layout layout) {
        if (layout.counted) {
            if (--trackedBalance < -reportingStep) {
                OutOfLine.report(this);
            }
        } else if (layout.id == Types.STORE) {
            allocator.countStores(-1);
        } else if (layout.hidesCycles) {
            mayHaveUncoveredCycles = true;
        }
    }

    /** Among the edges of one long object. */
    private void letPauseInNowAndThen(long address, long edge) {
        if (((int) (edge - address) & ((BATCH - 1) * Long.BYTES)) == 0) {
            letPauseIn();
        }
    }

    private static void link(long address, long id) {
        Memory.putLong(address + Header.META, Header.withLink(Memory.getLong(address + Header.META), id));
    }
}
