package dev.unknot.ownership;

import dev.unknot.Heap;
import dev.unknot.debug.LeakCheck;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Mutator;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** What test programs call. It can throw at any one call, and it logs each call and each death. */
public final class Rig implements AutoCloseable {
    public final Heap heap = Heap.builder()
            .debug(true)
            .leakCheck(LeakCheck.OFF)
            .errorHandler(this::fault)
            .build();
    public final Mutator m = heap.mutator();
    public final ObjectType node = heap.type("Node").ref("next").int64("id").build();
    public final RefField next = node.refField("next");
    public final LongField id = node.longField("id");
    public final List<String> events = new ArrayList<>();

    /** Programs may catch these, so they are also kept here. */
    final List<Throwable> faults = new ArrayList<>();

    private final List<Long> made = new ArrayList<>();
    private SplittableRandom choices = new SplittableRandom(0);
    private int calls;
    private int failAt;

    /** The two kinds of injected exception. */
    public static class Oops extends RuntimeException {
        Oops() {
            super("injected", null, false, false);
        }
    }

    public static final class Worse extends Oops {}

    Rig() {
        // As a finalizer may, it stores where a careless borrower would get hurt.
        heap.finalization().setFinalizer(node, (by, it) -> {
            events.add("free " + by.getLong(it, id));
            if (by.getLong(it, id) % 5 == 4) {
                clearAll();
            }
        });
    }

    /** Calls count from one, so zero fails none. */
    void start(long seed, int failingCall) {
        choices = new SplittableRandom(seed);
        failAt = failingCall;
        calls = 0;
        events.clear();
        made.clear();
    }

    int calls() {
        return calls;
    }

    public boolean flip() {
        return choices.nextBoolean();
    }

    public int pick(int bound) {
        return choices.nextInt(bound);
    }

    public void call() {
        if (++calls == failAt) {
            throw flip() ? new Oops() : new Worse();
        }
    }

    public Oops oops() {
        return new Oops();
    }

    public @Owned long make() {
        call();
        return fresh();
    }

    /** Two objects, of which only the first keeps the second alive. */
    public @Owned long pair() {
        long first = make();
        m.setStolen(first, next, fresh());
        return first;
    }

    /** It frees all that it can before it looks at its argument. */
    public void use(@Borrowed long ref) {
        clearAll();
        look(ref);
        call();
    }

    public void say(String event) {
        events.add(event);
    }

    public void eat(@Stolen long ref) {
        look(ref);
        m.release(ref);
        call();
    }

    public @Owned long mix(@Stolen long first, @Borrowed long lent, @Stolen long second) {
        m.release(first);
        m.release(second);
        look(lent);
        call();
        return m.retain(lent);
    }

    public @Borrowed(from = "holder") long nextOf(@Borrowed long other, @Borrowed long holder) {
        look(other);
        call();
        return Refs.isObject(holder) ? m.peek(holder, next) : Refs.NULL;
    }

    @Owned
    long fresh() {
        long object = m.allocate(node);
        m.setLong(object, id, made.size());
        made.add(object);
        return object;
    }

    void look(@Borrowed long ref) {
        if (Refs.isObject(ref) && (!m.isLive(ref) || heap.gc().isFinalized(ref))) {
            fault(new AssertionError("Freed early: " + Refs.toString(ref)));
        }
    }

    private void clearAll() {
        for (int i = 0; i < made.size(); i++) {
            long object = made.get(i);
            if (m.isLive(object)) {
                m.set(object, next, Refs.NULL);
            }
        }
    }

    private void fault(Throwable e) {
        faults.add(e);
    }

    /** Also breaks cycles, which the programs make freely. */
    long leftAlive() {
        clearAll();
        return heap.stats().liveObjects();
    }

    @Override
    public void close() {
        try (Heap closing = heap) {
            closing.verify();
        }
    }
}
