package dev.unknot.rc.internal;

import dev.unknot.heap.internal.Padded;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The mutator's half of the interlock: no operation runs during a pause.
 *
 * <pre>
 *   mutator                      collector
 *   state = INSIDE               signal = STOP
 *   (fence)                      (fence)
 *   read signal                  read state
 * </pre>
 *
 * With both fences, at least one side sees the other's write. In the asymmetric mode the mutator has none, and the
 * collector trusts {@code OUTSIDE} only after it has forced one on every thread. {@code WAITING} needs no fence to be
 * trusted: a mutator in that state starts no work until it has held the lock that a pause holds.
 *
 * <p>A stopped gate stays stopped until its mutator asks to be admitted, so idle mutators cost later pauses nothing.
 */
public abstract class Gate extends Padded {
    private static final int OUTSIDE = 0;
    private static final int INSIDE = 1;
    private static final int WAITING = 2;

    private static final int OPEN = 0;
    private static final int FENCE = 1;
    private static final int STOP = 2;

    private static final VarHandle STATE = handle("state");
    private static final VarHandle SIGNAL = handle("signal");

    public final Thread thread = Thread.currentThread();

    /** Under the pause lock: whether the next pause knows of this gate. */
    public boolean isAwake;

    /** The same thread, until this mutator closes. */
    private @Nullable Thread user = thread;

    private volatile int state = WAITING;
    private volatile int signal = STOP;

    Gate() {}

    /** Under the pause lock, on the mutator's own thread: lets it in, for at least one operation. */
    public final void open(boolean fenced) {
        signal = fenced ? FENCE : OPEN;
        state = INSIDE;
    }

    /** Under the pause lock. Volatile: pairs with the reads of the signal below. jcstress: NoOperationInPause. */
    public final void requestStop() {
        signal = STOP;
    }

    /** Whether the mutator has promised not to start an operation. Volatile: pairs with the release in waitHere. */
    public final boolean isWaiting() {
        return state == WAITING;
    }

    /** Volatile: pairs with the release in stepOut, so a pause sees all that the last operation wrote. */
    public final boolean isInside() {
        return state == INSIDE;
    }

    /** Exact on the mutator's thread; a hint elsewhere. */
    public final boolean isClosed() {
        return user == null;
    }

    /**
     * Whether the thread is really in an operation. A stack overflow can cut {@link #stepOut} short and strand the
     * flag. Slow: this stops the thread to read its stack.
     */
    public final boolean hasOperationOnStack() {
        // From the top, as far as the start of an errand: what lies below that is outside the gate.
        return Arrays.stream(thread.getStackTrace())
                .takeWhile(frame -> !(frame.getClassName().equals(Errands.class.getName())
                        && frame.getMethodName().equals("attempt")))
                .map(StackTraceElement::getClassName)
                .anyMatch(name -> name.matches("dev\\.unknot\\.(rc|weak|finalization|bridge)\\.internal\\..*"));
    }

    final boolean isCallersOwn() {
        return Thread.currentThread() == user;
    }

    public final void enter() {
        if (!isCallersOwn()) {
            throw refusal();
        }
        // Opaque, then acquire: HotSpot keeps the two in order, and the processor may not. They pair with requestStop
        // and isInside, through the fence below or the one that the collector forces. jcstress: NoOperationInPause.
        STATE.setOpaque(this, INSIDE);
        if ((int) SIGNAL.getAcquire(this) != OPEN) {
            VarHandle.fullFence();
            letPauseIn();
        }
    }

    /** Leaves the gate, and nothing more. */
    public final void stepOut() {
        // Release: pairs with isInside. jcstress: MovedReferenceSurvives.
        STATE.setRelease(this, OUTSIDE);
    }

    /** Inside the gate. Afterwards, only the addresses of occupied slots are still good. */
    final void letPauseIn() {
        if (signal == STOP) {
            OutOfLine.sitOutPause(this);
        }
    }

    final void sitOutPause() {
        waitHere();
        awaitAdmission();
    }

    /** Outside the gate, which never opens again. */
    final void leaveForGood() {
        user = null;
        waitHere();
    }

    /** Returns once {@link #open} has been called. */
    abstract void awaitAdmission();

    private void waitHere() {
        // Release: pairs with isWaiting, as stepOut does with isInside.
        STATE.setRelease(this, WAITING);
    }

    final IllegalStateException refusal() {
        Thread caller = Thread.currentThread();
        return new IllegalStateException(
                caller == thread
                        ? "This mutator is closed"
                        : "This mutator belongs to " + thread + ", not " + caller
                                + ". Open one for each thread with heap.mutator().");
    }

    private static VarHandle handle(String field) {
        try {
            return MethodHandles.lookup().findVarHandle(Gate.class, field, int.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(field, e);
        }
    }
}
