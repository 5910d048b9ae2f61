package dev.unknot.collector.internal;

import dev.unknot.collector.Interlock;
import dev.unknot.rc.internal.BoundMutator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The collector's half of the interlock; {@link dev.unknot.rc.internal.Gate} has the argument. It knows only the
 * <em>awake</em> mutators, those admitted since the last pause, and every pause puts them all to sleep.
 *
 * <p>A pause holds the lock. Pauses nest, and the pausing thread's own mutators are admitted as usual.
 */
public final class World {
    /** How long a running mutator gets to answer before a safepoint is forced, which costs more. */
    private static final long ANSWER_NANOS = 20_000;
    /** How long a thread spins on the lock before it parks: about one young pause. */
    private static final long SPIN_NANOS = 200_000;
    /** The most that a pause waits for those who sat out the last one. Bounded, for they may not be scheduled. */
    private static final long COURTESY_NANOS = 1_000_000;

    private static final long MAX_RIGHT_OF_WAY_NANOS = 100_000_000;
    private static final long SUSPICION_NANOS = 100_000_000;
    private static final int MIN_PRUNE = 64;

    // Not fair: a running thread may pass one that is still waking. The courtesy in stop bounds the unfairness.
    private final ReentrantLock lock = new ReentrantLock();
    /** The collector's, which comes before this class's. No operation ever waits for either. */
    private final ReentrantLock outerLock;

    private final AtomicInteger queued = new AtomicInteger();
    private final Pause pause = new Pause();
    private final Monitor monitor;
    private final @Nullable Safepoint safepoint;

    // Guarded by the lock.
    private final List<BoundMutator> awake = new ArrayList<>();
    private int pruneAt = MIN_PRUNE;
    private long objects;
    private long stores;
    private long bytes;
    private long pauses;
    private long pauseStart;
    private final Durations pauseTimes = new Durations();
    private final Durations stopTimes = new Durations();
    private Monitor.Span span = Monitor.Span.NONE;
    private long stopNanos;
    private int stoppedMutators;

    private boolean editing;

    // Written under the lock, and volatile for callers that have none. They order nothing.
    private volatile boolean closed;
    private volatile boolean broken;
    /** Until then, those who sat out the last pause have the right of way. Orders nothing. */
    private volatile long rightOfWayEnd = System.nanoTime();

    World(Interlock interlock, ReentrantLock outerLock, Monitor monitor) {
        this.monitor = monitor;
        this.outerLock = outerLock;
        safepoint = interlock == Interlock.ASYMMETRIC ? new Safepoint() : null;
    }

    /** The world stays stopped until this is closed. */
    public final class Pause implements AutoCloseable {
        private Pause() {}

        /** Mutators that ran since the pause before were last active at this number. */
        long number() {
            return pauses;
        }

        /** From here until {@link #endEdit}, headers or pages do not add up, and an error must end the heap's use. */
        void beginEdit() {
            editing = true;
        }

        void endEdit() {
            editing = false;
        }

        @Override
        public void close() {
            if (editing) {
                broken = true;
            }
            if (lock.getHoldCount() == 1) {
                long now = System.nanoTime();
                long nanos = now - pauseStart;
                rightOfWayEnd = queued.get() > 0 ? now + Math.min(nanos / 2, MAX_RIGHT_OF_WAY_NANOS) : now;
                pauseTimes.add(nanos);
                stopTimes.add(stopNanos);
            }
            try {
                if (lock.getHoldCount() == 1) {
                    span.end(stopNanos, stoppedMutators);
                }
            } finally {
                lock.unlock();
            }
        }
    }

    /**
     * The heap's totals at one moment. The objects include the stores. They and the bytes are exact while no operation
     * runs.
     */
    public record Totals(
            long objects,
            long stores,
            long bytes,
            long unreported,
            long pauses,
            Durations pauseTimes,
            Durations stopTimes) {}

    /**
     * Comes before a pause that a user asks for. If the last pause held threads up, they first run for half as long, so
     * that collecting in a loop slows them without all but stopping them.
     */
    void giveWay() {
        LockSupport.parkNanos(rightOfWayEnd - System.nanoTime());
    }

    /** Outside the gate. */
    public Pause stop() {
        requireOpen();
        Pause stopped = stopEvenIfBroken();
        if (closed || broken) {
            stopped.close();
            requireOpen();
        }
        return stopped;
    }

    Pause stopEvenIfBroken() {
        if (!lock.isHeldByCurrentThread()) {
            requireHeadroom();
            for (long start = System.nanoTime(); queued.get() > 0 && System.nanoTime() - start < COURTESY_NANOS; ) {
                Pinned.yieldProcessor();
            }
        }
        if (!lock.tryLock()) {
            Pinned.lock(lock);
        }
        boolean stopped = false;
        try {
            if (lock.getHoldCount() == 1) {
                pauses++;
                span = monitor.pause();
                stoppedMutators = awake.size();
                pauseStart = System.nanoTime();
            }
            stopAwake();
            stopNanos = lock.getHoldCount() == 1 ? System.nanoTime() - pauseStart : stopNanos;
            stopped = true;
            return pause;
        } finally {
            if (!stopped) {
                lock.unlock();
            }
        }
    }

    void admit(BoundMutator mutator) {
        acquire();
        try {
            requireOpen();
            if (awake.size() >= pruneAt) {
                prune();
            }
            if (!mutator.isAwake) {
                awake.add(mutator);
                mutator.isAwake = true;
            }
            mutator.open(safepoint == null);
        } finally {
            lock.unlock();
        }
    }

    public Totals totals() {
        acquire();
        try {
            long allObjects = objects;
            long allStores = stores;
            long allBytes = bytes;
            long unreported = 0;
            for (BoundMutator mutator : awake) {
                allObjects += mutator.allocator.objects();
                allStores += mutator.allocator.stores();
                allBytes += mutator.allocator.bytes();
                unreported += mutator.trackedBalance();
            }
            return new Totals(
                    Math.max(0, allObjects),
                    allStores,
                    Math.max(0, allBytes),
                    unreported,
                    pauses,
                    new Durations(pauseTimes),
                    new Durations(stopTimes));
        } finally {
            lock.unlock();
        }
    }

    /** How many mutators the next pause must look at. */
    public int awakeMutators() {
        acquire();
        try {
            return awake.size();
        } finally {
            lock.unlock();
        }
    }

    /** World stopped: the bytes in occupied slots. */
    long usedBytes() {
        return bytes;
    }

    /** World stopped: no mutator is admitted again. */
    void close() {
        closed = true;
        objects = 0;
        stores = 0;
        bytes = 0;
    }

    boolean isClosed() {
        return closed;
    }

    boolean isUsable() {
        return !closed && !broken;
    }

    public void requireOpen() {
        if (closed) {
            throw new IllegalStateException("The heap is closed");
        }
        if (broken) {
            throw new IllegalStateException(
                    "An error in the JVM cut a pause short, so the heap cannot be trusted. It can only be closed.");
        }
    }

    private void acquire() {
        requireHeadroom();
        if (lock.tryLock()) {
            return;
        }
        queued.incrementAndGet();
        try {
            for (long start = System.nanoTime(); System.nanoTime() - start < SPIN_NANOS; ) {
                if (!lock.isLocked() && lock.tryLock()) {
                    return;
                }
                Thread.onSpinWait();
            }
            Pinned.lock(lock);
        } finally {
            queued.decrementAndGet();
        }
    }

    // Indexed loops here and below: stopping running mutators makes no JVM garbage.
    private void stopAwake() {
        for (int i = 0; i < awake.size(); i++) {
            awake.get(i).requestStop();
        }
        if (safepoint != null && !allAnswer()) {
            safepoint.force();
        }
        for (int i = 0; i < awake.size(); i++) {
            awaitOutside(awake.get(i));
        }
        for (int i = awake.size() - 1; i >= 0; i--) {
            settle(awake.get(i));
            awake.remove(i);
        }
        pruneAt = MIN_PRUNE;
    }

    private boolean allAnswer() {
        long start = System.nanoTime();
        for (int i = 0; i < awake.size(); i++) {
            BoundMutator mutator = awake.get(i);
            while (mutator.thread != Thread.currentThread() && !mutator.isWaiting()) {
                if (System.nanoTime() - start > ANSWER_NANOS) {
                    return false;
                }
                Thread.onSpinWait();
            }
        }
        return true;
    }

    /** Operations are short, so a long wait means a thread without a processor, or a flag left up by an error. */
    private void awaitOutside(BoundMutator mutator) {
        if (mutator.thread == Thread.currentThread() || !mutator.isInside()) {
            return;
        }
        for (long start = System.nanoTime(); mutator.isInside(); ) {
            long waited = System.nanoTime() - start;
            if (waited < ANSWER_NANOS) {
                Thread.onSpinWait();
            } else if (waited < SUSPICION_NANOS) {
                Pinned.parkNanos(ANSWER_NANOS);
            } else if (!isQueued(mutator.thread) && mutator.hasOperationOnStack()) {
                start = System.nanoTime();
            } else {
                return;
            }
        }
    }

    /** Only before the first lock: later, an overflow is the very thing to avoid. */
    private void requireHeadroom() {
        if (!outerLock.isHeldByCurrentThread() && !lock.isHeldByCurrentThread()) {
            Headroom.require();
        }
    }

    private boolean isQueued(Thread thread) {
        return lock.hasQueuedThread(thread) || outerLock.hasQueuedThread(thread);
    }

    /** Without this, threads that come and go in a heap that never pauses would pile up. */
    private void prune() {
        for (int i = awake.size() - 1; i >= 0; i--) {
            BoundMutator mutator = awake.get(i);
            // Seeing the closed gate's state, or the thread's end, orders its last writes before settle reads them.
            if ((mutator.isWaiting() && mutator.isClosed()) || !mutator.thread.isAlive()) {
                settle(mutator);
                Collections.swap(awake, i, awake.size() - 1);
                awake.remove(awake.size() - 1);
            }
        }
        pruneAt = Math.max(MIN_PRUNE, 2 * awake.size());
    }

    private void settle(BoundMutator mutator) {
        mutator.report();
        stores += mutator.allocator.stores();
        objects += mutator.allocator.objects();
        bytes += mutator.allocator.bytes();
        mutator.allocator.settle(pauses);
        mutator.isAwake = false;
    }
}
