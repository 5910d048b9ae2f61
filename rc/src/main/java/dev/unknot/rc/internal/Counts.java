package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Allocator;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Retain, release, and the freeing that follows a last release. All of it runs inside the gate.
 *
 * <p>A confined count is a plain word. Each update of a shared one is a compare-and-set of stamp and count together. So
 * zero is final, and a stale reference leaves the object that took its slot alone, unless the stamp has come full
 * circle.
 */
public abstract class Counts extends Access {
    /** Edges and objects to work through before a waiting pause is let in. */
    private static final int BATCH = 256;

    private static final long STILL_ALIVE = 0;
    private static final long NOT_LIVE = -1;

    public final Allocator allocator;

    final int reportingStep;

    /** Tracked objects made less those freed by count, not yet reported. */
    int trackedBalance;

    /** Set by the death of an object that may have been hiding a cycle. */
    public boolean mayHaveUncoveredCycles;

    Counts(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
        allocator = space.newAllocator(confinedTo);
        reportingStep = supervisor.reportingStep();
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

    final long countOf(@Borrowed long object) {
        long word = Memory.getLong(locate(object));
        if (!Header.isLive(word, object)) {
            throw unusable(object);
        }
        // A lock's count is not an owner's.
        return Header.count(word) - (Header.isLocked(word) && Header.count(word) != Header.IMMORTAL ? 1 : 0);
    }

    public final @Owned long addCount(@Borrowed long ref) {
        if (Refs.isObject(ref) && !tryAddCount(ref)) {
            throw unusable(ref);
        }
        return ref;
    }

    public final boolean tryAddCount(@Borrowed long object) {
        long address = PageTable.find(entriesForCounts, object);
        if (address == PageTable.NOWHERE) {
            return retryAddCount(object, find(object));
        }
        long word = Memory.getLong(address);
        if (Header.isMortal(word, object)) {
            // Relaxed: a new count publishes nothing. jcstress: RetainAgainstLastRelease.
            if (Memory.compareAndSetRelaxed(segment(object), address, word, word + 1)) {
                return true;
            }
        } else if (Header.isMortal(word ^ owner, object)) {
            Memory.putLong(address, word + 1);
            return true;
        }
        return retryAddCount(object, address);
    }

    private boolean retryAddCount(@Borrowed long object, long address) {
        while (address != PageTable.NOWHERE) {
            long word = usableWord(address, object);
            if (word == UNUSABLE) {
                return false;
            }
            if (Header.count(word) == Header.IMMORTAL) {
                return true;
            }
            if (Memory.compareAndSetRelaxed(segment(object), address, word, word + 1)) {
                counted(object, true);
                return true;
            }
        }
        return false;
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

    /** Returns the object's address if this was its last count; else {@link #STILL_ALIVE} or {@link #NOT_LIVE}. */
    private long decrement(@Stolen long object) {
        long address = PageTable.find(entriesForCounts, object);
        if (address == PageTable.NOWHERE) {
            return find(object) == PageTable.NOWHERE ? NOT_LIVE : retryDecrement(object, find(object));
        }
        long word = Memory.getLong(address);
        if (Header.count(word) == 1 && (flagsAt(address) & Header.NOTICED) != 0) {
            return retryDecrement(object, address);
        }
        if (Header.isMortal(word, object)) {
            if (tryDecrement(object, address, word)) {
                return Header.count(word) == 1 ? address : STILL_ALIVE;
            }
        } else if (Header.isMortal(word ^ owner, object)) {
            if (Header.count(word) == 1) {
                Memory.putLong(address, Header.dead(word));
                return address;
            }
            Memory.putLong(address, word - 1);
            return STILL_ALIVE;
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
            long word = usableWord(address, object);
            long count = Header.count(word);
            // A locked container's last count is the lock's, so this release is one too many.
            if (word == UNUSABLE || (count == 1 && Header.isLocked(word))) {
                return NOT_LIVE;
            }
            if (count == Header.IMMORTAL) {
                return STILL_ALIVE;
            }
            long flags = count == 1 ? flagsAt(address) : 0;
            if ((flags & Header.FINALIZABLE) != 0 && isStillLive(address, object)) {
                // The count stays, so a revival is an ordinary retain. jcstress: FinalizerRunsOnce.
                supervisor.hooks().finalizeLater(self(), object);
                return STILL_ALIVE;
            }
            if (tryDecrement(object, address, word)) {
                counted(object, false);
                return count == 1 && ((flags & Header.HOOKED) == 0 || staysDead(object, address))
                        ? address
                        : STILL_ALIVE;
            }
        }
    }

    private static long flagsAt(long address) {
        // Pairs with the release by which a thread that registered a finalizer gave up its count.
        VarHandle.acquireFence();
        return Memory.getLong(address + Header.META);
    }

    /** Runs the hooks of an object that has just died, before any pause can come. */
    private boolean staysDead(@Borrowed long object, long address) {
        Hooks hooks = supervisor.hooks();
        hooks.clearWeakReferences(self(), object, address);
        if ((flagsAt(address) & Header.FINALIZABLE) == 0) {
            hooks.destroyLater(self(), address);
            return true;
        }
        // Just before the update, another thread followed a weak reference, registered a finalizer, and let go. No way
        // to the object is left, so this thread may give it its count back. Release: as in Allocator.publish.
        Memory.putLongRelease(address, (object & Slots.STAMP_MASK) + 1);
        hooks.finalizeLater(self(), object);
        return false;
    }

    private void destroy(long id, long address) {
        Layout layout = types.of(Memory.getLong(address + Header.META));
        if (layout.mayHoldObjects(address)) {
            long dangling = destroyAll(id, Slots.NONE);
            if (dangling != Refs.NULL) {
                throw dangling(dangling);
            }
        } else {
            free(id, address, layout);
        }
    }

    /**
     * Frees a dead object and all that dies with it. The dying wait on a stack threaded through their own headers. A
     * pause in between skips them, and takes the counts that they still hold for outside ones.
     *
     * @param others the top of a stack of more dead objects
     * @return an edge that was found already dead, or null
     */
    final @Borrowed long destroyAll(long first, long others) {
        long id = first;
        long address = PageTable.slot(entries, id);
        long dying = others;
        long dangling = Refs.NULL;
        for (int work = 1; ; ) {
            Layout layout = types.of(Memory.getLong(address + Header.META));
            long end = layout.edgesEnd(address);
            for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
                long target = Memory.getLong(edge);
                long dead = Refs.isObject(target) ? decrement(target) : STILL_ALIVE;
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
            free(id, address, layout);
            if (dying == Slots.NONE) {
                return dangling;
            }
            id = dying;
            address = PageTable.slot(entries, id);
            dying = Header.link(Memory.getLong(address + Header.META));
            if (++work % BATCH == 0) {
                letPauseIn();
            }
        }
    }

    private void free(long id, long address, Layout layout) {
        allocator.free(PageTable.pageOf(entries, id), id, address, 1);
        if (layout.counted) {
            if (--trackedBalance < -reportingStep) {
                report();
            }
        } else if (layout.id == Types.STORE) {
            allocator.countStores(-1);
        } else if (layout.hidesCycles) {
            mayHaveUncoveredCycles = true;
        }
    }
}
