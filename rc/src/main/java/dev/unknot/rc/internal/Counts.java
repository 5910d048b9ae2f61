package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Allocator;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Adding to a count and taking from it. All of it runs inside the gate.
 *
 * <p>A confined count is a plain word. Each update of a shared one is a compare-and-set of stamp and count together. So
 * zero is final, and a stale reference leaves the object that took its slot alone, unless the stamp has come full
 * circle.
 */
public abstract class Counts extends Access {

    static final long STILL_ALIVE = 0;
    static final long NOT_LIVE = -1;

    /** The spins after a lost update: a microsecond or so, in which the winner has the cache line to itself. */
    private static final int BACK_OFF = 32;

    public final Allocator allocator;

    final int reportingStep;

    /** Tracked objects made less those freed by count, not yet reported. */
    int trackedBalance;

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
        long[] fast = entriesForCounts;
        if (PageTable.exists(fast, object)) {
            long address = PageTable.slot(fast, object);
            long word = Memory.getLong(address);
            if (Header.isMortal(word, object)) {
                // Relaxed: a new count publishes nothing. jcstress: RetainAgainstLastRelease.
                if (Memory.compareAndSetRelaxed(segment(object), address, word, word + 1)) {
                    return true;
                }
                backOff();
            } else if (Header.isMortal(word ^ owner, object)) {
                Memory.putLong(address, word + 1);
                return true;
            }
        }
        return OutOfLine.retryAddCount(this, object);
    }

    final boolean retryAddCount(@Borrowed long object) {
        long address = find(object);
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
            backOff();
        }
        return false;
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

    /** Returns the object's address if this was its last count; else {@link #STILL_ALIVE} or {@link #NOT_LIVE}. */
    final long decrement(@Stolen long object) {
        long[] fast = entriesForCounts;
        if (PageTable.exists(fast, object)) {
            long address = PageTable.slot(fast, object);
            long word = Memory.getLong(address);
            boolean last = Header.count(word) == 1;
            if (last && (flagsAt(address) & Header.NOTICED) != 0) {
                return OutOfLine.retryDecrement(this, object);
            }
            if (Header.isMortal(word, object)) {
                if (tryDecrement(object, address, word)) {
                    return last ? address : STILL_ALIVE;
                }
                backOff();
            } else if (Header.isMortal(word ^ owner, object)) {
                Memory.putLong(address, last ? Header.dead(word) : word - 1);
                return last ? address : STILL_ALIVE;
            }
        }
        return OutOfLine.retryDecrement(this, object);
    }

    private boolean tryDecrement(@Stolen long object, long address, long word) {
        // Acquire and release: pairs with the same update on other threads, so the one that frees the object comes
        // after every other owner's use of it. jcstress: LastReleasesFreeOnce.
        return Memory.compareAndSet(
                segment(object), address, word, Header.count(word) == 1 ? Header.dead(word) : word - 1);
    }

    final long retryDecrement(@Stolen long object) {
        long address = find(object);
        while (address != PageTable.NOWHERE) {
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
            backOff();
        }
        return NOT_LIVE;
    }

    private static void backOff() {
        for (int i = 0; i < BACK_OFF; i++) {
            Thread.onSpinWait();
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
}
