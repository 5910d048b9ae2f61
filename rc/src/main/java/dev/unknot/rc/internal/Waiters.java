package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** Where a heap's threads wait for its containers. Nothing here is touched without contention or a large growth. */
final class Waiters {
    private static final int TURNS = 16;
    private static final long MAX_TURN_SECONDS = 10;

    private final Long2ObjectHashMap<Set<Thread>> parked = new Long2ObjectHashMap<>();
    private final Lock[] turns =
            Stream.generate(ReentrantLock::new).limit(TURNS).toArray(Lock[]::new);

    synchronized void add(@Borrowed long container) {
        parked.computeIfAbsent(container, (long key) -> new LinkedHashSet<>()).add(Thread.currentThread());
    }

    /** Returns whether the thread was still there: nobody had woken it. */
    synchronized boolean remove(@Borrowed long container, Thread thread) {
        Set<Thread> queue = parked.get(container);
        if (queue == null || !queue.remove(thread)) {
            return false;
        }
        if (queue.isEmpty()) {
            parked.remove(container);
        }
        return true;
    }

    void wakeOne(@Borrowed long container) {
        LockSupport.unpark(takeFirst(container));
    }

    /**
     * Outside the gate. Threads that all find one container full take turns, so that they do not each allocate a large
     * store. That is only thrift, so the wait is bounded.
     *
     * @return the lock that the caller now holds, or null
     */
    @Nullable
    Lock awaitTurnToGrow(@Borrowed long container) {
        Lock turn = turns[(int) (container >>> 40) & (TURNS - 1)];
        try {
            return turn.tryLock() || turn.tryLock(MAX_TURN_SECONDS, TimeUnit.SECONDS) ? turn : null;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return null;
        }
    }

    private synchronized @Nullable Thread takeFirst(@Borrowed long container) {
        Set<Thread> queue = parked.get(container);
        if (queue == null) {
            return null;
        }
        Thread first = queue.iterator().next();
        remove(container, first);
        return first;
    }
}
