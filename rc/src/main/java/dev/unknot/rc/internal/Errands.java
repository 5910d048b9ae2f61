package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.PageTable;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The errands that a mutator's operations leave, and the running of them. Those that an errand leaves go before the
 * rest, so deaths are handled depth first, as in CPython, but with no recursion.
 */
public abstract class Errands extends Gate {
    /** How deep user code may nest by releasing. Further in, a release leaves its errands to the caller's loop. */
    private static final int MAX_DEPTH = 16;

    public final Supervisor supervisor;
    /** The target of the proxy that the present operation goes through. An errand releases it. */
    @Borrowed
    long forwarded;

    private @Nullable Errand first;
    private @Nullable Errand last;
    private int depth;

    Errands(Supervisor supervisor) {
        this.supervisor = supervisor;
    }

    /** Ends an operation: leaves the gate, then sees to its errands. */
    public final void leave() {
        stepOut();
        if (first != null) {
            OutOfLine.deliver(this);
        }
    }

    /** Adds an errand, or a chain of them. */
    public final void defer(@Nullable Errand errands) {
        for (Errand errand = errands; errand != null; errand = errand.next) {
            if (last == null) {
                first = errand;
            } else {
                last.next = errand;
            }
            last = errand;
        }
    }

    public final @Nullable Errand takeErrands() {
        Errand taken = first;
        first = null;
        last = null;
        return taken;
    }

    /** Moves the errands that finalize an object to the end, in the order in which a function puts those objects. */
    public final void orderFinalizations(UnaryOperator<long[]> order) {
        if (first == null) {
            return;
        }
        Long2ObjectHashMap<Errand> byObject = new Long2ObjectHashMap<>();
        for (Errand errand = takeErrands(), following; errand != null; errand = following) {
            following = errand.next;
            errand.next = null;
            if (errand.finalizes() == Refs.NULL || byObject.putIfAbsent(errand.finalizes(), errand) != null) {
                defer(errand);
            }
        }
        long[] objects = byObject.keySet().stream().mapToLong(object -> object).toArray();
        try {
            objects = objects.length > 1 ? order.apply(objects) : objects;
        } finally {
            Arrays.stream(objects).forEach(object -> defer(byObject.get(object)));
        }
    }

    /** World stopped. */
    public final void forgetCondemned(PageTable table) {
        for (Errand errand = first; errand != null; errand = errand.next) {
            errand.forgetCondemned(table);
        }
    }

    /** Outside the gate: runs a chain here. */
    public final void runErrands(@Nullable Errand chain) {
        work(chain, 1, null);
    }

    /** Outside the gate: runs the part of a chain that is not user code, and hands on the rest. */
    public final void sortErrands(@Nullable Errand chain, Consumer<Errand> userCode) {
        work(chain, MAX_DEPTH, userCode);
    }

    /** This mutator, unless user code has closed it. */
    public final BoundMutator usable() {
        return isClosed() && !supervisor.isClosed() ? supervisor.current() : self();
    }

    /** Reports what user code threw, unless the close of the heap cut it short, which is no news. */
    public final void failed(Throwable e) {
        if (!(e instanceof IllegalStateException) || !supervisor.isClosed()) {
            supervisor.failed(e);
        }
    }

    abstract BoundMutator self();

    final void deliver() {
        forwarded = Refs.NULL;
        if (depth < MAX_DEPTH) {
            supervisor.deliverAfterRelease(self());
        }
    }

    private void work(@Nullable Errand chain, int deeper, @Nullable Consumer<Errand> userCode) {
        Errand rest = chain;
        depth += deeper;
        try {
            while (rest != null) {
                Errand errand = rest;
                rest = errand.next;
                errand.next = null;
                if (userCode != null && errand.isUserCode()) {
                    userCode.accept(errand);
                } else {
                    attempt(errand);
                }
                rest = takeBefore(rest);
                if (isClosed()) {
                    rest = ((Errands) usable()).takeBefore(rest);
                }
            }
        } finally {
            depth -= deeper;
            // Only after an error of the JVM. The next operation tries again.
            defer(rest);
        }
    }

    private @Nullable Errand takeBefore(@Nullable Errand rest) {
        if (last == null) {
            return rest;
        }
        last.next = rest;
        return takeErrands();
    }

    /** {@link Gate#hasOperationOnStack} knows this method by name. */
    private void attempt(Errand errand) {
        try {
            if (!supervisor.isClosed() || errand.outlivesHeap()) {
                errand.run(usable());
            }
        } catch (Throwable e) {
            if (errand.outlivesHeap()) {
                supervisor.failed(e);
            } else {
                failed(e);
            }
        }
    }
}
