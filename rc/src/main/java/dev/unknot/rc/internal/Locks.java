package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import java.util.concurrent.locks.LockSupport;

/**
 * Containers' locks, inside the gate. A lock is two bits of the first header word, so one update checks the stamp,
 * takes the lock, and takes a count that keeps the container alive until the unlock. Confined containers have none.
 *
 * <p>A holder never lets a pause in and never blocks, and a waiter holds no lock and parks outside the gate. So no lock
 * is held during a pause, and no cycle of waits can form.
 */
final class Locks {
    /** A few microseconds: about what parking and waking would cost. */
    private static final int SPINS = 128;
    // Naps are bounded, so that a waiter notices a closed heap, or a woken thread that never came back.
    private static final long FIRST_NAP_NANOS = 8_000_000;
    private static final long LAST_NAP_NANOS = FIRST_NAP_NANOS << 7;

    // A running thread may pass those that are waking. One that has lost so often is given time to get there first.
    private static final int LOSSES_BEFORE_STARVING = 4;
    private static final long STAND_BACK_NANOS = 200_000;

    private Locks() {}

    /**
     * May leave the gate and come back; then only this address is still known to be good.
     *
     * @return whether the container is shared, and so now locked
     */
    static boolean lock(BoundMutator m, @Borrowed long container, long address) {
        if (m.isConfinedAt(address)) {
            return false;
        }
        if (!tryLock(m, container, address, Header.LOCKED) && !spin(m, container, address)) {
            park(m, container, address);
        }
        return true;
    }

    /** Waits for one only while it holds neither. Afterwards each is locked if it is shared. */
    static void lockBoth(BoundMutator m, @Borrowed long a, @Borrowed long b) {
        for (long first = Math.min(a, b); ; first ^= a ^ b) {
            long second = first ^ a ^ b;
            long address = m.locate(first);
            boolean locked = lock(m, first, address);
            boolean both = false;
            try {
                long other = m.locate(second);
                both = a == b || m.isConfinedAt(other) || spin(m, second, other);
            } finally {
                if (!both) {
                    unlock(m, locked, first, address);
                }
            }
            if (both) {
                return;
            }
        }
    }

    /** May let a pause in, so the caller must hold no other lock. */
    static void unlock(BoundMutator m, boolean locked, @Borrowed long container, long address) {
        if (locked && unlockKeepingLastCount(m, container, address)) {
            m.dropStrayCount(container);
        }
    }

    /** Returns whether the lock's count was the last, and is still to be released. */
    static boolean unlockKeepingLastCount(BoundMutator m, @Borrowed long container, long address) {
        while (true) {
            long word = Memory.getLongAcquire(address);
            // Release: pairs with the update in tryLock, so the next holder sees this one's edit. It is also the fence
            // between an edit and the release of what that displaced. jcstress: WritersExcludeEachOther.
            if (Memory.compareAndSet(m.segment(container), address, word, unlocked(word))) {
                if (Header.owner(word) == Header.CONTENDED && m.commons.waiters.wakeOne(container)) {
                    standBack(address);
                }
                return Header.count(word) == 1;
            }
        }
    }

    /** With {@code mark} at CONTENDED, a failure leaves that mark on the holder's lock. */
    private static boolean tryLock(BoundMutator m, @Borrowed long container, long address, long mark) {
        while (true) {
            long word = Memory.getLongAcquire(address);
            if (!Header.isUsable(word, container, 0)) {
                throw m.unusable(container);
            }
            boolean free = Header.owner(word) == 0;
            long next = (word | mark) + (free && Header.count(word) != Header.IMMORTAL ? 1 : 0);
            // Acquire: pairs with the update in unlockKeepingLastCount.
            if (next == word || Memory.compareAndSet(m.segment(container), address, word, next)) {
                return free;
            }
        }
    }

    private static boolean spin(BoundMutator m, @Borrowed long container, long address) {
        for (int i = 0; i < SPINS; i++) {
            if (tryLock(m, container, address, Header.LOCKED)) {
                return true;
            }
            Thread.onSpinWait();
        }
        return false;
    }

    private static void standBack(long address) {
        long start = System.nanoTime();
        // Acquire, so that each look reads afresh.
        while (!Header.isLocked(Memory.getLongAcquire(address)) && System.nanoTime() - start < STAND_BACK_NANOS) {
            Thread.onSpinWait();
        }
    }

    /** A thread queues before it marks the lock, and keeps the mark when it wins, so no wake-up is lost. */
    private static void park(BoundMutator m, @Borrowed long container, long address) {
        Waiters waiters = m.commons.waiters;
        boolean interrupted = false;
        try {
            for (long nap = FIRST_NAP_NANOS, losses = 0; ; losses++) {
                boolean timedOut;
                waiters.add(container, losses >= LOSSES_BEFORE_STARVING);
                try {
                    if (tryLock(m, container, address, Header.CONTENDED)) {
                        return;
                    }
                    m.stepOut();
                    LockSupport.parkNanos(waiters, nap);
                } finally {
                    timedOut = waiters.remove(container, m.thread);
                }
                interrupted |= Thread.interrupted();
                if (timedOut && nap == LAST_NAP_NANOS) {
                    m.supervisor.inPause(() -> breakIfStranded(m.table, container));
                }
                nap = timedOut ? Math.min(2 * nap, LAST_NAP_NANOS) : FIRST_NAP_NANOS;
                m.enter();
                if (m.locate(container) != address) {
                    throw m.unusable(container);
                }
            }
        } finally {
            if (interrupted) {
                m.thread.interrupt();
            }
        }
    }

    /** World stopped. A lock that is held now was left by a stack overflow in its unlock. */
    private static void breakIfStranded(PageTable table, @Borrowed long container) {
        long address = table.findLive(container);
        long word = address == PageTable.NOWHERE ? 0 : Memory.getLong(address);
        if (Header.isLocked(word)) {
            Memory.putLong(address, unlocked(word));
        }
    }

    /** Without the lock, and without the lock's count unless that is the last. */
    private static long unlocked(long word) {
        long count = Header.count(word);
        return Header.withoutOwner(word) - (count == 1 || count == Header.IMMORTAL ? 0 : 1);
    }
}
