package dev.unknot.finalization.internal;

import dev.unknot.finalization.Finalizer;
import dev.unknot.finalization.FinalizerQueue;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.util.Objects;
import java.util.Queue;
import org.jctools.queues.varhandle.MpscUnboundedVarHandleArrayQueue;

/** A finalizer queue is an ordered finalizer that revives its object into a queue. */
public final class DeadQueue implements FinalizerQueue {
    private static final int CHUNK = 256;

    private final Finalizers finalizers;
    private final Queue<Long> dead = new MpscUnboundedVarHandleArrayQueue<>(CHUNK);
    private final Finalizer arrival;

    DeadQueue(Finalizers finalizers, Runnable trigger) {
        this.finalizers = finalizers;
        arrival = (m, object) -> {
            m.share(object);
            dead.add(m.retain(object));
            trigger.run();
        };
    }

    @Override
    public void register(Mutator mutator, @Borrowed long object) {
        finalizers.register(mutator, object, Finalizer.Kind.ORDERED, arrival);
    }

    /** The monitor makes many takers one consumer. */
    @Override
    public synchronized @Owned long poll() {
        return Objects.requireNonNullElse(dead.poll(), Refs.NULL);
    }
}
