package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Mutator;
import java.util.concurrent.atomic.AtomicLong;

/** A reference field on the JVM's heap, with the same protocol as one in {@link Edges}. */
public final class OwningHandle implements Handle {
    /** It names page 0, so no object has it. */
    private static final long CLOSED = 2;

    /** Volatile: each update pairs with the reads, so a value comes with all that its storer wrote. */
    private final AtomicLong slot = new AtomicLong();

    private final Supervisor supervisor;

    OwningHandle(Supervisor supervisor) {
        this.supervisor = supervisor;
    }

    /** A mutator that the calling thread may use. */
    public BoundMutator mutator() {
        return supervisor.current();
    }

    @Override
    public @Borrowed(from = "this") long peek() {
        return requireOpen(slot.get());
    }

    @Override
    public @Owned long get(Mutator mutator) {
        BoundMutator m = requireOwn(mutator);
        m.enter();
        try {
            while (true) {
                long value = peek();
                boolean retained = !Refs.isObject(value) || m.tryAddCount(value);
                // jcstress: HandleGetAgainstClose.
                if (slot.get() == value) {
                    if (!retained) {
                        throw m.dangling(value);
                    }
                    return value;
                }
                m.dropStrayCount(retained ? value : Refs.NULL);
            }
        } finally {
            m.leave();
        }
    }

    @Override
    public void set(Mutator mutator, @Borrowed long value) {
        setStolen(mutator, requireOwn(mutator).retain(value));
    }

    @Override
    public void setStolen(Mutator mutator, @Stolen long value) {
        long old = CLOSED;
        try {
            requireOwn(mutator).share(value);
            old = requireOpen(slot.getAndUpdate(held -> held == CLOSED ? CLOSED : value));
        } finally {
            if (old == CLOSED) {
                // A mutator of another heap has no use for this one's references, and discards nothing.
                (mutator instanceof BoundMutator m && m.supervisor.equals(supervisor) ? m : mutator()).discard(value);
            }
        }
        mutator.release(old);
    }

    @Override
    public void close() {
        long old = slot.getAndSet(CLOSED);
        if (old != CLOSED && Refs.isObject(old)) {
            try {
                mutator().release(old);
            } catch (IllegalStateException e) {
                if (!supervisor.isClosed()) {
                    throw e;
                }
            }
        }
    }

    @Override
    public String toString() {
        long value = slot.get();
        return "Handle[" + (value == CLOSED ? "closed" : Refs.toString(value)) + "]";
    }

    private BoundMutator requireOwn(Mutator mutator) {
        BoundMutator m = (BoundMutator) mutator;
        if (!m.supervisor.equals(supervisor)) {
            throw new IllegalArgumentException("The mutator and the handle belong to different heaps");
        }
        return m;
    }

    private static @Borrowed(from = "value") long requireOpen(@Borrowed long value) {
        if (value == CLOSED) {
            throw new IllegalStateException("This handle is closed");
        }
        return value;
    }
}
