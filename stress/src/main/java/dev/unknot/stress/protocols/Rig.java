package dev.unknot.stress.protocols;

import dev.unknot.Heap;
import dev.unknot.collector.Interlock;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Mutator;

/** A heap that all states of a test share, because a heap for each would leave no time for the race. */
final class Rig {
    static final Rig ASYMMETRIC = new Rig(Interlock.ASYMMETRIC);
    static final Rig FENCED = new Rig(Interlock.FENCED);

    final Heap heap;
    final ObjectType node;
    final RefField next;
    final LongField value;

    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Mutator> mutators;

    private Rig(Interlock interlock) {
        heap = Heap.builder().interlock(interlock).build();
        node = heap.type("Node").ref("next").int64("value").build();
        next = node.refField("next");
        value = node.longField("value");
        mutators = ThreadLocal.withInitial(heap::mutator);
    }

    Mutator mutator() {
        return mutators.get();
    }

    @Owned
    long node(long content, @Stolen long successor) {
        Mutator m = mutator();
        long object = m.allocate(node);
        m.setLong(object, value, content);
        m.setStolen(object, next, successor);
        return object;
    }

    /** Reads an object's value and releases it. Null gives 0, and an object freed too soon -1. */
    long consume(@Stolen long object) {
        if (object == Refs.NULL) {
            return 0;
        }
        try {
            long content = mutator().getLong(object, value);
            mutator().release(object);
            return content;
        } catch (InvalidReferenceException e) {
            return -1;
        }
    }
}
