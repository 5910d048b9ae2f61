package dev.unknot.bridge.internal;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Supervisor;
import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Releases the counts of wrappers that the JVM has found unreachable. Its thread starts with the first wrapper. */
final class Reaper {
    private static final long PATIENCE_NANOS = 1_000_000_000;
    private static final long POLL_NANOS = 100_000;

    final ReferenceQueue<LinkedWrapper> unreachable = new ReferenceQueue<>();
    /** Orders nothing. */
    final AtomicLong reaped = new AtomicLong();

    private final Links links;
    private final Supervisor supervisor;
    private final AtomicBoolean started = new AtomicBoolean();
    /** Volatile: set before the thread takes a claim, so whoever misses that claim in the table sees this. */
    private volatile boolean releasing;

    Reaper(Links links, Supervisor supervisor) {
        this.links = links;
        this.supervisor = supervisor;
    }

    void start() {
        if (!started.get() && !started.getAndSet(true)) {
            Thread thread = new Thread(null, this::run, "unknot-wrappers", 0, false);
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** Once the heap is closed. An interrupt might land in a finalizer, so this wakes the thread through its queue. */
    void stop() {
        new PhantomReference<LinkedWrapper>(null, unreachable).enqueue();
    }

    /** Does at once what the thread would, with no wait for the JVM's queue. Leaves the errands on the mutator. */
    void reapNow(BoundMutator m, Claims claims) {
        claims.matching(claim -> claim.refersTo(null)).forEach(claim -> reap(m, claim));
        for (long start = System.nanoTime(); releasing && System.nanoTime() - start < PATIENCE_NANOS; ) {
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    private void reap(BoundMutator m, Claim claim) {
        try {
            if (links.release(m, claim, null)) {
                reaped.incrementAndGet();
            }
        } catch (InvalidReferenceException releasedTooOften) {
            supervisor.failed(releasedTooOften);
        }
    }

    private void run() {
        for (BoundMutator m = null; !supervisor.isClosed(); ) {
            try {
                if (unreachable.remove() instanceof Claim claim) {
                    m = m == null ? supervisor.current() : m.usable();
                    releasing = true;
                    try {
                        reap(m, claim);
                    } finally {
                        releasing = false;
                    }
                    supervisor.deliverAfterRelease(m);
                }
            } catch (InterruptedException leftByAFinalizer) {
                // This thread ends with its heap, and for no other reason.
            } catch (RuntimeException | Error e) {
                if (!supervisor.isClosed()) {
                    supervisor.failed(e);
                }
            }
        }
    }
}
