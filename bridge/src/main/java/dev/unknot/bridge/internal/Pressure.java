package dev.unknot.bridge.internal;

import dev.unknot.rc.internal.BoundMutator;
import java.lang.ref.WeakReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Asks the JVM to collect for a full heap, since it cannot feel the memory behind a wrapper. */
final class Pressure {
    static final String DISABLED =
            "The JVM ignores System.gc(), so it may be sitting on unreachable wrappers. Close them, "
                    + "or replace -XX:+DisableExplicitGC with -XX:+ExplicitGCInvokesConcurrent.";

    private static final long LEAST_REST_NANOS = 20_000_000;
    private static final long MOST_REST_NANOS = 5_000_000_000L;

    private final Claims claims;
    private final Reaper reaper;
    private final Lock turn = new ReentrantLock();

    // Guarded by the turn.
    private long rest;
    private long restEnd;
    private long madeAtLastTry;

    /** Orders nothing. */
    private volatile String excuse = "";

    Pressure(Claims claims, Reaper reaper) {
        this.claims = claims;
        this.reaper = reaper;
    }

    /** Returns whether it did. */
    static boolean askJvmToCollect() {
        WeakReference<Object> witness = new WeakReference<>(new Object());
        System.gc();
        return witness.refersTo(null);
    }

    String excuse() {
        return excuse;
    }

    /** After a try that gains nothing it rests, twice as long each time, unless new wrappers are made. */
    boolean relieve(BoundMutator m, Runnable beforeCollecting) {
        long before = reaper.reaped.get();
        turn.lock();
        try {
            reaper.reapNow(m, claims);
            if (reaper.reaped.get() != before || claims.size.sum() == 0) {
                excuse = "";
                return reaper.reaped.get() != before;
            }
            rest = claims.made.sum() == madeAtLastTry ? rest : 0;
            long start = System.nanoTime();
            if (rest > 0 && start - restEnd < 0) {
                return false;
            }
            beforeCollecting.run();
            boolean obeyed = askJvmToCollect();
            reaper.reapNow(m, claims);
            boolean gained = reaper.reaped.get() != before;
            long end = System.nanoTime();
            rest = gained
                    ? 0
                    : Math.max(2 * (end - start), Math.min(MOST_REST_NANOS, Math.max(LEAST_REST_NANOS, 2 * rest)));
            restEnd = end + rest;
            madeAtLastTry = claims.made.sum();
            excuse = obeyed
                    ? claims.size.sum() + " JVM wrappers were still reachable at the last JVM collection."
                    : DISABLED;
            return gained;
        } finally {
            turn.unlock();
        }
    }
}
