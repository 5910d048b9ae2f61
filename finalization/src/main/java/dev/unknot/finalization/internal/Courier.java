package dev.unknot.finalization.internal;

import dev.unknot.finalization.Delivery;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;
import dev.unknot.rc.internal.Supervisor;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes errands to where the settings say that they run. Everything here is outside the gate, with no lock held. */
public final class Courier {
    /** Past this, a thread that adds to the delivery thread's backlog waits for it to fall, for a bounded time. */
    private static final long COMFORTABLE_BACKLOG = 1 << 16;

    private static final long BACK_PRESSURE_NANOS = 10_000_000;
    private static final long POLL_NANOS = 100_000;
    private static final long CLOSE_MILLIS = 1000;

    private final Supervisor supervisor;
    private final Delivery[] deliveries;
    private final Lane forThread = new Lane();
    private final Lane forEmbedder = new Lane();
    private final DeliveryAgent agent;

    /** Volatile: close sets it and then drains, and a producer adds and then reads it, so no errand is stranded. */
    private volatile boolean closed;

    public Courier(Supervisor supervisor, Function<Delivery.Cause, Delivery> settings) {
        this.supervisor = supervisor;
        deliveries = Arrays.stream(Delivery.Cause.values()).map(settings).toArray(Delivery[]::new);
        agent = new DeliveryAgent(forThread, supervisor);
    }

    @SuppressWarnings("EnumOrdinal")
    public Delivery deliveryFor(Delivery.Cause cause) {
        return deliveries[cause.ordinal()];
    }

    public void dispatch(BoundMutator m, @Nullable Errand errands, Delivery.Cause cause) {
        if (errands == null) {
            return;
        }
        Delivery delivery = deliveryFor(cause);
        if (delivery == Delivery.INLINE
                || (delivery == Delivery.THREAD && cause == Delivery.Cause.RELEASE && agent.isCurrentThread())) {
            m.runErrands(errands);
        } else {
            enqueue(m, errands, delivery == Delivery.THREAD ? forThread : forEmbedder);
        }
    }

    public long backlog() {
        return forThread.backlog() + forEmbedder.backlog();
    }

    public long drain() {
        long backlog = forEmbedder.backlog();
        return backlog == 0 ? 0 : forEmbedder.drain(supervisor.current(), backlog, () -> {});
    }

    /** Whether waiting could gain anything. */
    public boolean isDeliveringElsewhere() {
        return forThread.backlog() > 0 && !agent.isCurrentThread();
    }

    /** Gives up at an interrupt, and keeps it. */
    public boolean await(long nanos) {
        return !agent.isCurrentThread() && awaitDone(forThread.given(), nanos);
    }

    /** Once the heap is closed. Of what is still queued, only destructors do anything. */
    public void close(BoundMutator m) {
        closed = true;
        forThread.drain(m, Long.MAX_VALUE, () -> {});
        forEmbedder.drain(m, Long.MAX_VALUE, () -> {});
        agent.close(CLOSE_MILLIS);
    }

    /** For a heap that can run nothing any more. */
    public void abandon() {
        agent.close(CLOSE_MILLIS);
    }

    private void enqueue(BoundMutator m, Errand errands, Lane lane) {
        long before = lane.given();
        m.sortErrands(errands, errand -> {
            try {
                errand.share(m);
            } catch (RuntimeException e) {
                m.failed(e);
            }
            lane.add(errand);
        });
        if (closed) {
            lane.drain(m, Long.MAX_VALUE, () -> {});
        } else if (lane.equals(forThread) && lane.given() != before) {
            agent.wake();
            if (lane.backlog() > COMFORTABLE_BACKLOG && !agent.isCurrentThread()) {
                awaitDone(lane.given() - COMFORTABLE_BACKLOG, BACK_PRESSURE_NANOS);
            }
        }
    }

    private boolean awaitDone(long target, long nanos) {
        for (long start = System.nanoTime(); forThread.done() < target; ) {
            long waited = System.nanoTime() - start;
            if (waited >= nanos || Thread.currentThread().isInterrupted()) {
                return false;
            }
            LockSupport.parkNanos(Math.min(nanos - waited, Math.min(POLL_NANOS + waited / 8, 100 * POLL_NANOS)));
        }
        return true;
    }
}
