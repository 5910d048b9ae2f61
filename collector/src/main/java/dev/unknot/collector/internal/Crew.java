package dev.unknot.collector.internal;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The threads that help with a large pass. They start on demand and end when idle. The pausing thread leads: it does
 * all the work if no helper turns up, and waits only for those that did. So a pass never depends on a thread that the
 * system will not start.
 */
final class Crew {
    private static final long IDLE_SECONDS = 10;

    private final int size;
    private @Nullable ThreadPoolExecutor helpers;

    /** The size counts the leader. */
    Crew(int size) {
        this.size = size;
    }

    int size() {
        return size;
    }

    /**
     * Under the collector's lock: does the work here with the first worker, and perhaps elsewhere with each of the
     * next. Returns when no thread is at it or can start it. What a helper throws is thrown here.
     */
    <W> void run(W[] workers, int seats, Consumer<W> work) {
        Shift shift;
        try {
            shift = new Shift(seat -> work.accept(workers[seat]));
        } catch (OutOfMemoryError e) {
            work.accept(workers[0]);
            return;
        }
        try {
            summon(shift, seats);
            work.accept(workers[0]);
        } finally {
            shift.end();
        }
        shift.throwFailure();
    }

    /** Once no pass can run. */
    synchronized void dismiss() {
        if (helpers != null) {
            helpers.shutdown();
        }
    }

    /** Synchronized for the reason in {@link Pinned}: the executor takes locks. */
    private synchronized void summon(Shift shift, int seats) {
        try {
            if (helpers == null) {
                helpers = new ThreadPoolExecutor(
                        size - 1, size - 1, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Crew::thread);
                helpers.allowCoreThreadTimeOut(true);
            }
            // Calls to earlier shifts, which no helper answered in time.
            helpers.getQueue().clear();
            for (int seat = 1; seat < seats; seat++) {
                int taken = seat;
                helpers.execute(() -> shift.help(taken));
            }
        } catch (OutOfMemoryError | SecurityException | RejectedExecutionException noThread) {
            // The leader does the rest.
        }
    }

    private static Thread thread(Runnable body) {
        Thread thread = new Thread(null, body, "unknot-collector", 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(null);
        return thread;
    }

    /** One step of one pass. Its monitor orders the helpers' work after the last step, and before the next. */
    private static final class Shift {
        private final IntConsumer work;
        private int inside;
        private boolean ended;
        private @Nullable Throwable failure;

        Shift(IntConsumer work) {
            this.work = work;
        }

        void help(int seat) {
            if (!join()) {
                return;
            }
            Throwable thrown = null;
            try {
                work.accept(seat);
            } catch (Throwable e) {
                thrown = e;
            } finally {
                leave(thrown);
            }
        }

        synchronized void end() {
            ended = true;
            boolean interrupted = false;
            while (inside > 0) {
                try {
                    wait();
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }

        synchronized void throwFailure() {
            if (failure != null) {
                throw new IllegalStateException("A thread that helped with a collection failed", failure);
            }
        }

        private synchronized boolean join() {
            inside += ended ? 0 : 1;
            return !ended;
        }

        private synchronized void leave(@Nullable Throwable thrown) {
            failure = failure == null ? thrown : failure;
            inside--;
            notifyAll();
        }
    }
}
