package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Allocator;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import java.nio.ByteBuffer;

/**
 * Retain, release, and the freeing that follows a last release. All of it runs inside the gate.
 *
 * <p>Each update is a compare-and-set of stamp and count together. So zero is final, and a stale reference leaves the
 * object that took its slot alone, unless the stamp has come full circle.
 */
public abstract class Counts extends Gate {
    /** Edges and objects to work through before a waiting pause is let in. */
    private static final int BATCH = 256;

    private static final long STILL_ALIVE = 0;
    private static final long NOT_LIVE = -1;

    public final Allocator allocator;

    final Supervisor supervisor;
    final PageTable table;
    final Types types;
    final int reportingStep;

    /** Tracked objects made less those freed by count, not yet reported. */
    int trackedBalance;

    // The table's arrays: each load before an atomic update adds to its latency.
    private long[] entries;
    private ByteBuffer[] segments;

    Counts(Space space, Supervisor supervisor) {
        this.supervisor = supervisor;
        allocator = space.newAllocator();
        table = space.table;
        types = space.types;
        reportingStep = supervisor.reportingStep();
        entries = table.entries();
        segments = table.segments();
    }

    /** Inside the gate, after each admission. */
    final void refreshTable() {
        entries = table.entries();
        segments = table.segments();
    }

    final long find(@Borrowed long ref) {
        return PageTable.find(PageTable.entry(entries, ref), ref);
    }

    final ByteBuffer segment(@Borrowed long object) {
        return segments[Slots.page(object)];
    }

    /** What {@link #report} would pass on. Other threads get an estimate. */
    public final int trackedBalance() {
        return trackedBalance;
    }

    /** Inside the gate, or for a mutator that cannot run. */
    public final void report() {
        supervisor.report(trackedBalance, allocator.takeGrowth());
        trackedBalance = 0;
    }

    /** The address of a live object. */
    final long locate(@Borrowed long object) {
        long address = find(object);
        if (!isLiveAt(address, object)) {
            throw notLive(object);
        }
        return address;
    }

    static boolean isLiveAt(long address, @Borrowed long ref) {
        // Acquire: pairs with the release in Allocator.publish. jcstress: Publication.
        return address != PageTable.NOWHERE
                && !Refs.isImmediate(ref)
                && Header.isLive(Memory.getLongAcquire(address), ref);
    }

    /** Lets through null, immediates and live objects. */
    final @Owned long requireUsable(@Stolen long ref) {
        if (Refs.isObject(ref)) {
            locate(ref);
        }
        return ref;
    }

    final long countOf(@Borrowed long object) {
        long word = Memory.getLong(locate(object));
        if (!Header.isLive(word, object)) {
            throw notLive(object);
        }
        return Header.count(word);
    }

    final @Owned long addCount(@Borrowed long ref) {
        if (Refs.isObject(ref) && !tryAddCount(ref)) {
            throw notLive(ref);
        }
        return ref;
    }

    final boolean tryAddCount(@Borrowed long object) {
        long address = find(object);
        if (address == PageTable.NOWHERE) {
            return false;
        }
        long word = Memory.getLong(address);
        // Relaxed: a new count publishes nothing. jcstress: RetainAgainstLastRelease.
        return (Header.isMortal(word, object) && Memory.compareAndSetRelaxed(segment(object), address, word, word + 1))
                || retryAddCount(object, address);
    }

    private boolean retryAddCount(@Borrowed long object, long address) {
        while (true) {
            // Acquire: pairs with the last update in decrement, so a load that finds its value dead then finds the
            // slot changed. jcstress: LoadAgainstOverwrite.
            long word = Memory.getLongAcquire(address);
            if (!Header.isLive(word, object)) {
                return false;
            }
            if (Header.count(word) == Header.IMMORTAL
                    || Memory.compareAndSetRelaxed(segment(object), address, word, word + 1)) {
                return true;
            }
        }
    }

    final void dropCount(@Stolen long ref) {
        if (!Refs.isObject(ref)) {
            return;
        }
        long entry = PageTable.entry(entries, ref);
        long address = decrement(ref, PageTable.find(entry, ref));
        if (address == NOT_LIVE) {
            throw notLive(ref);
        }
        if (address != STILL_ALIVE) {
            destroy(PageTable.pageAddress(entry), Slots.id(ref), address);
        }
    }

    /** For a count that the caller did not ask to release, and so hears no complaint about. May let a pause in. */
    final void dropStrayCount(@Stolen long ref) {
        long address = Refs.isObject(ref) ? decrement(ref, find(ref)) : STILL_ALIVE;
        if (address != STILL_ALIVE && address != NOT_LIVE) {
            destroyAll(Slots.id(ref));
        }
    }

    final void immortalize(@Borrowed long object) {
        while (true) {
            long address = locate(object);
            long word = Memory.getLong(address);
            // Relaxed, as for a retain.
            if (Header.isLive(word, object)
                    && Memory.compareAndSetRelaxed(segment(object), address, word, word | Header.IMMORTAL)) {
                return;
            }
        }
    }

    /** Releases what a member of {@link Trash} holds. Its edges to other members are stale, and are skipped. */
    final void releaseEdgesOfTrash(long address, long meta) {
        Layout layout = types.of(meta);
        for (long edge = Layout.firstEdge(address), end = layout.edgesEnd(address); edge != end; edge += Long.BYTES) {
            dropStrayCount(Memory.getLong(edge));
            if ((edge & ((BATCH - 1) * Long.BYTES)) == 0) {
                letPauseIn();
            }
        }
    }

    static InvalidReferenceException notLive(@Borrowed long ref) {
        String what = Refs.toString(ref);
        if (!Refs.isObject(ref)) {
            return new InvalidReferenceException("Expected an object, not " + what);
        }
        return new InvalidReferenceException(what + " is not live: it was already freed, "
                + "belongs to another heap, or is not a reference at all");
    }

    static InvalidReferenceException dangling(@Borrowed long ref) {
        return new InvalidReferenceException(
                "A field held " + Refs.toString(ref) + ", which was already freed: it was released once too often");
    }

    /** Returns the object's address if this was its last count; else {@link #STILL_ALIVE} or {@link #NOT_LIVE}. */
    private long decrement(@Stolen long object, long address) {
        if (address == PageTable.NOWHERE) {
            return NOT_LIVE;
        }
        long word = Memory.getLong(address);
        if (Header.isMortal(word, object) && tryDecrement(object, address, word)) {
            return Header.count(word) == 1 ? address : STILL_ALIVE;
        }
        return retryDecrement(object, address);
    }

    private boolean tryDecrement(@Stolen long object, long address, long word) {
        // Acquire and release: pairs with the same update on other threads, so the one that frees the object comes
        // after every other owner's use of it. jcstress: LastReleasesFreeOnce.
        return Memory.compareAndSet(
                segment(object), address, word, Header.count(word) == 1 ? Header.dead(word) : word - 1);
    }

    private long retryDecrement(@Stolen long object, long address) {
        while (true) {
            // Acquire, so that each try reads afresh; the update does the ordering.
            long word = Memory.getLongAcquire(address);
            if (!Header.isLive(word, object)) {
                return NOT_LIVE;
            }
            long count = Header.count(word);
            if (count == Header.IMMORTAL) {
                return STILL_ALIVE;
            }
            if (tryDecrement(object, address, word)) {
                return count == 1 ? address : STILL_ALIVE;
            }
        }
    }

    private void destroy(long page, long id, long address) {
        Layout layout = types.of(Memory.getLong(address + Header.META));
        if (layout.mayHoldObjects(address)) {
            long dangling = destroyAll(id);
            if (dangling != Refs.NULL) {
                throw dangling(dangling);
            }
        } else {
            free(page, id, address, layout);
        }
    }

    /**
     * Frees a dead object and all that dies with it. The dying wait on a stack threaded through their own headers. A
     * pause in between skips them, and takes the counts that they still hold for outside ones.
     *
     * @return an edge that was found already dead, or null
     */
    private @Borrowed long destroyAll(long first) {
        long id = first;
        long entry = entries[Slots.page(id)];
        long address = PageTable.slotAddress(entry, Slots.slot(id));
        long dying = Slots.NONE;
        long dangling = Refs.NULL;
        for (int work = 1; ; ) {
            Layout layout = types.of(Memory.getLong(address + Header.META));
            long end = layout.edgesEnd(address);
            for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
                long target = Memory.getLong(edge);
                long dead = Refs.isObject(target) ? decrement(target, find(target)) : STILL_ALIVE;
                if (dead == NOT_LIVE) {
                    dangling = target;
                } else if (dead != STILL_ALIVE) {
                    Memory.putLong(dead + Header.META, Header.withLink(Memory.getLong(dead + Header.META), dying));
                    dying = Slots.id(target);
                }
                if (++work % BATCH == 0) {
                    letPauseIn();
                }
            }
            free(PageTable.pageAddress(entry), id, address, layout);
            if (dying == Slots.NONE) {
                return dangling;
            }
            id = dying;
            entry = entries[Slots.page(id)];
            address = PageTable.slotAddress(entry, Slots.slot(id));
            dying = Header.link(Memory.getLong(address + Header.META));
            if (++work % BATCH == 0) {
                letPauseIn();
            }
        }
    }

    private void free(long page, long id, long address, Layout layout) {
        allocator.free(page, id, address, 1);
        if (layout.tracked && --trackedBalance < -reportingStep) {
            report();
        }
    }
}
