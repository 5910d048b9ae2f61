package dev.unknot.finalization.internal;

import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Supervisor;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.AgentRunner;
import org.agrona.concurrent.AgentTerminationException;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** The delivery thread. It starts at the first errand, parks with no timeout while there is none, and ends at close. */
final class DeliveryAgent implements Agent, IdleStrategy {
    private final Lane lane;
    private final Supervisor supervisor;

    /** Set under the monitor. Volatile: an ending thread clears it and then reads the lane, as for the next field. */
    private volatile @Nullable Thread thread;
    /** Volatile: the agent sets it and then reads the lane, and a producer does the reverse, so one sees the other. */
    private volatile boolean sleeping;

    private volatile boolean closed;
    private @Nullable BoundMutator mutator;

    DeliveryAgent(Lane lane, Supervisor supervisor) {
        this.lane = lane;
        this.supervisor = supervisor;
    }

    boolean isCurrentThread() {
        return Thread.currentThread().equals(thread);
    }

    /** After an errand was added. jcstress: DrainAgainstOffer. */
    void wake() {
        if (thread == null) {
            start();
        } else if (sleeping) {
            LockSupport.unpark(thread);
        }
    }

    /** Waits a little for the thread's end, but not for user code that blocks. */
    void close(long millis) {
        Thread ending;
        synchronized (this) {
            closed = true;
            ending = thread;
        }
        if (ending != null && !isCurrentThread()) {
            LockSupport.unpark(ending);
            try {
                ending.join(millis);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }

    @Override
    public String roleName() {
        return "unknot-delivery";
    }

    @Override
    public int doWork() {
        if (closed || supervisor.isClosed()) {
            throw new AgentTerminationException();
        }
        if (mutator == null) {
            mutator = supervisor.current();
        }
        // An interrupt that user code leaves would stop the runner, and disturb the next errand.
        return lane.drain(mutator, Long.MAX_VALUE, Thread::interrupted) > 0 ? 1 : 0;
    }

    /** The runner also ends on an interrupt from outside, or an error. Another then takes its place. */
    private void runAndBeReplaced() {
        try {
            new AgentRunner(this, this::failed, null, this).run();
        } finally {
            ended();
        }
    }

    private void ended() {
        mutator = null;
        sleeping = false;
        thread = null;
        if (lane.backlog() > 0 && !supervisor.isClosed()) {
            start();
        }
    }

    @Override
    public void idle(int workCount) {
        if (workCount == 0) {
            idle();
        }
    }

    @Override
    public void idle() {
        sleeping = true;
        if (lane.isEmpty() && lane.backlog() == 0 && !closed) {
            LockSupport.park(this);
        }
        sleeping = false;
    }

    @Override
    public void reset() {}

    private void start() {
        try {
            startIfNone();
        } catch (OutOfMemoryError noThread) {
            supervisor.failed(noThread);
        }
    }

    private synchronized void startIfNone() {
        if (thread == null && !closed) {
            // It inherits nothing from whichever thread happens to start it.
            Thread fresh = new Thread(null, this::runAndBeReplaced, roleName(), 0, false);
            fresh.setDaemon(true);
            thread = fresh;
            try {
                fresh.start();
            } catch (OutOfMemoryError noThread) {
                thread = null;
                throw noThread;
            }
        }
    }

    private void failed(Throwable e) {
        if (!(e instanceof AgentTerminationException) && !supervisor.isClosed()) {
            supervisor.failed(e);
        }
    }
}
