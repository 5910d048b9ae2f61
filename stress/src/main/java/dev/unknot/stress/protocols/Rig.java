package dev.unknot.stress.protocols;

import dev.unknot.Heap;
import dev.unknot.HeapBuilder;
import dev.unknot.collector.Interlock;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Mutator;
import java.util.function.LongSupplier;

/** A heap that all states of a test share, because a heap for each would leave no time for the race. */
final class Rig {
    static final Rig ASYMMETRIC = new Rig(Heap.builder().interlock(Interlock.ASYMMETRIC));
    static final Rig FENCED = new Rig(Heap.builder().interlock(Interlock.FENCED));

    static final long KEY = Refs.immediate(0);

    /** What a container's first store holds. */
    private static final int FULL = 5;

    private static final int READS = 8;

    final Heap heap;
    final ContainerType list;
    final ContainerType dict;
    final ObjectType node;
    final RefField next;
    final LongField value;

    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Mutator> mutators;

    Rig(HeapBuilder settings) {
        heap = settings.build();
        node = heap.type("Node")
                .ref("next")
                .int64("value")
                .weaklyReferenceable()
                .build();
        next = node.refField("next");
        value = node.longField("value");
        list = heap.listType("List");
        dict = heap.dictType("Dict");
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

    /** A list that the next append grows. It starts with a node of this content, then nodes of 1 and up. */
    @Owned
    long fullList(long content) {
        long full = mutator().allocate(list);
        for (int i = 0; i < FULL; i++) {
            mutator().lists().appendStolen(full, node(i == 0 ? content : i, Refs.NULL));
        }
        return full;
    }

    /** A dict that the next new key grows, with a node of this content under {@link #KEY}. */
    @Owned
    long fullDict(long content) {
        long full = mutator().allocate(dict);
        for (int i = 0; i < FULL; i++) {
            mutator().dicts().putStolen(full, Refs.immediate(i), node(i == 0 ? content : i, Refs.NULL));
        }
        return full;
    }

    /** Reads for about as long as a write takes, and returns the first content that is not the usual one. */
    long readOften(long usual, LongSupplier ownedNode) {
        long content = usual;
        try {
            for (int i = 0; i < READS && content == usual; i++) {
                content = consume(ownedNode.getAsLong());
            }
            return content;
        } catch (InvalidReferenceException e) {
            return -1;
        }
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
