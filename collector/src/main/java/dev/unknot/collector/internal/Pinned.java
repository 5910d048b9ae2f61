package dev.unknot.collector.internal;

import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * Waits without letting go of a virtual thread's carrier. On JDK 21 to 23 a thread inside a user's {@code synchronized}
 * block keeps its carrier while it waits for a pause. If such threads had every carrier, the pause's holder, or the
 * next in line, could never run again. Holding a monitor keeps those two mounted. Later JDKs pin neither side.
 */
final class Pinned {
    private static final ThreadLocal<Object> MONITOR = ThreadLocal.withInitial(Object::new);

    private Pinned() {}

    @SuppressWarnings("LockNotBeforeTry")
    static void lock(ReentrantLock lock) {
        synchronized (MONITOR.get()) {
            lock.lock();
        }
    }

    static <T> T call(Supplier<T> maySleep) {
        synchronized (MONITOR.get()) {
            return maySleep.get();
        }
    }

    static void parkNanos(long nanos) {
        synchronized (MONITOR.get()) {
            LockSupport.parkNanos(nanos);
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // A courtesy: nothing depends on it.
    static void yieldProcessor() {
        synchronized (MONITOR.get()) {
            Thread.yield();
        }
    }
}
