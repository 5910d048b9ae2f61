package dev.unknot.collector.internal;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The threads that help with a large pass. They start on demand and end when idle. The pausing thread leads: it does
 * all the work if no helper turns up, and waits only for those that did. So a pass never depends on a thread that the
 * system will not start.
 *
 * <p>Its monitor orders a helper's work after the last step and before the next. It is no executor, because those
 * allocate, and a step must end in good order on a full JVM heap.
 *
 * @param <W> what each thread works with
 */
final class Crew<W> {
    private static final long IDLE_MILLIS = 10_000;

    private final int size;
    private final Runnable helper = this::serve;

    // Guarded by the monitor.
    private List<W> workers = List.of();
    private Consumer<W> work = worker -> {};
    private int nextSeat;
    private int seats;
    private int inside;
    private int threads;
    private boolean dismissed;
    private @Nullable Throwable failure;

    /** The size counts the leader. */
    Crew(int size) {
        this.size = size;
    }

    int size() {
        return size;
    }

    /**
     * Under the collector's lock: does a step here with the first worker, and perhaps elsewhere with each of the next.
     * Returns when no thread is at it or can start it. What a helper throws is thrown here.
     */
    void run(List<W> team, int wanted, Consumer<W> step) {
        Throwable failed;
        try {
            open(team, wanted, step);
            step.accept(team.get(0));
        } finally {
            failed = closeAndWait();
        }
        if (failed != null) {
            throw new IllegalStateException("A thread that helped with a collection failed", failed);
        }
    }

    /** Once no pass can run. */
    synchronized void dismiss() {
        dismissed = true;
        notifyAll();
    }

    private synchronized void open(List<W> team, int wanted, Consumer<W> step) {
        workers = team;
        work = step;
        nextSeat = 1;
        seats = wanted;
        failure = null;
        notifyAll();
        try {
            for (; threads < wanted - 1 && !dismissed; threads++) {
                Thread thread = new Thread(null, helper, "unknot-collector", 0, false);
                thread.setDaemon(true);
                thread.setContextClassLoader(null);
                thread.start();
            }
        } catch (OutOfMemoryError | StackOverflowError | SecurityException noThread) {
            // The leader does the rest.
        }
    }

    /** Nothing may end this wait early: the memory could be freed under a helper. */
    private synchronized @Nullable Throwable closeAndWait() {
        seats = 0;
        boolean interrupted = false;
        while (inside > 0) {
            interrupted |= !await(0);
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return failure;
    }

    private void serve() {
        while (true) {
            W worker;
            Consumer<W> step;
            synchronized (this) {
                if (!awaitSeat()) {
                    threads--;
                    return;
                }
                worker = workers.get(nextSeat++);
                step = work;
                inside++;
            }
            Throwable thrown = null;
            try {
                step.accept(worker);
            } catch (Throwable e) {
                thrown = e;
            }
            leave(thrown);
        }
    }

    private synchronized boolean awaitSeat() {
        for (long start = System.nanoTime(); nextSeat >= seats; ) {
            long left = IDLE_MILLIS - (System.nanoTime() - start) / 1_000_000;
            if (dismissed || left <= 0) {
                return false;
            }
            await(left);
        }
        return true;
    }

    private synchronized void leave(@Nullable Throwable thrown) {
        failure = failure == null ? thrown : failure;
        inside--;
        notifyAll();
    }

    /** Returns false for an interrupt, which a full JVM heap reports as an error. */
    @SuppressWarnings("WaitNotInLoop") // Each caller loops.
    private synchronized boolean await(long millis) {
        try {
            wait(millis);
            return true;
        } catch (InterruptedException | OutOfMemoryError e) {
            return false;
        }
    }
}
