package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.Slots;
import java.util.LinkedHashMap;
import java.util.Map;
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

    /** In the order of arrival, each with whether it is starving. */
    private final Long2ObjectHashMap<Map<Thread, Boolean>> parked = new Long2ObjectHashMap<>();

    private final Lock[] turns =
            Stream.generate(ReentrantLock::new).limit(TURNS).toArray(Lock[]::new);

    synchronized void add(@Borrowed long container, boolean starving) {
        parked.computeIfAbsent(container, (long key) -> new LinkedHashMap<>()).put(Thread.currentThread(), starving);
    }

    /** Returns whether the thread was still there: nobody had woken it. */
    synchronized boolean remove(@Borrowed long container, Thread thread) {
        Map<Thread, Boolean> queue = parked.get(container);
        if (queue == null || queue.remove(thread) == null) {
            return false;
        }
        if (queue.isEmpty()) {
            parked.remove(container);
        }
        return true;
    }

    /** Returns whether it woke a starving thread. */
    boolean wakeOne(@Borrowed long container) {
        Thread first;
        boolean starving;
        synchronized (this) {
            Map<Thread, Boolean> queue = parked.get(container);
            if (queue == null) {
                return false;
            }
            Map.Entry<Thread, Boolean> entry = queue.entrySet().iterator().next();
            first = entry.getKey();
            starving = entry.getValue();
            remove(container, first);
        }
        LockSupport.unpark(first);
        return starving;
    }

    /**
     * Outside the gate. Threads that all find one container full take turns, so that they do not each allocate a large
     * store. That is only thrift, so the wait is bounded.
     *
     * @return the lock that the caller now holds, or null
     */
    @Nullable
    Lock awaitTurnToGrow(@Borrowed long container) {
        Lock turn = turns[Slots.stripe(container, TURNS)];
        try {
            return turn.tryLock() || turn.tryLock(MAX_TURN_SECONDS, TimeUnit.SECONDS) ? turn : null;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return null;
        }
    }
}
