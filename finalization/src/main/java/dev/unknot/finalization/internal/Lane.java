package dev.unknot.finalization.internal;

import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import org.jctools.queues.varhandle.MpscUnboundedVarHandleArrayQueue;
import org.jspecify.annotations.Nullable;

/** A queue of errands, and how far its consumers have got. */
final class Lane {
    private static final int CHUNK = 1024;

    private final Queue<Errand> queue = new MpscUnboundedVarHandleArrayQueue<>(CHUNK);
    // Volatile: an addition pairs with the reads, so whoever sees an errand done also sees what it did.
    private final AtomicLong given = new AtomicLong();
    private final AtomicLong done = new AtomicLong();

    /** Counted first, so that the backlog is never too low. */
    void add(Errand errand) {
        given.addAndGet(errand.weight());
        queue.add(errand);
    }

    long given() {
        return given.get();
    }

    long done() {
        return done.get();
    }

    long backlog() {
        long finished = done.get();
        return given.get() - finished;
    }

    boolean isEmpty() {
        return queue.isEmpty();
    }

    /** Runs errands until none is left or they weigh enough, and returns their weight. */
    long drain(BoundMutator m, long enough, Runnable afterEach) {
        long total = 0;
        for (Errand errand; total < enough && (errand = take()) != null; ) {
            long weight = errand.weight();
            try {
                m.runErrands(errand);
            } finally {
                done.addAndGet(weight);
            }
            total += weight;
            afterEach.run();
        }
        return total;
    }

    /**
     * The monitor makes many takers one consumer. The poll is the strict one: a relaxed poll finds nothing while an
     * offer is half made, even with later ones complete. jcstress: DrainAgainstOffer.
     */
    private synchronized @Nullable Errand take() {
        return queue.poll();
    }
}
