package dev.unknot.bench;

import dev.unknot.Heap;
import dev.unknot.HeapBuilder;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Mutator;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A heap with the default settings, and the type that most benchmarks use: two references, 32 bytes. */
@State(Scope.Benchmark)
public class Fixture {
    final Heap heap;
    final ObjectType pair;
    final RefField a;
    final RefField b;

    public Fixture() {
        this(Heap.builder());
    }

    Fixture(HeapBuilder settings) {
        heap = settings.build();
        pair = heap.type("Pair").ref("a").ref("b").build();
        a = pair.refField("a");
        b = pair.refField("b");
    }

    /** A full binary tree with so many levels below its root. */
    @Owned
    long tree(Mutator m, int depth) {
        long root = m.allocate(pair);
        if (depth > 0) {
            m.setStolen(root, a, tree(m, depth - 1));
            m.setStolen(root, b, tree(m, depth - 1));
        }
        return root;
    }

    /** Each object's first field holds the next, and the last one's the first. */
    @Owned
    long ring(Mutator m, int length) {
        long last = m.allocate(pair);
        long first = chain(m, last, length - 1);
        m.set(last, a, first);
        return first;
    }

    /** Puts so many new objects before {@code tail}. */
    @Owned
    long chain(Mutator m, @Stolen long tail, int length) {
        long head = tail;
        for (int i = 0; i < length; i++) {
            long link = m.allocate(pair);
            m.setStolen(link, a, head);
            head = link;
        }
        return head;
    }

    /** The heap goes with the forked JVM: other threads may still be tearing down. */
    @TearDown
    public void verify() {
        heap.verify();
    }
}
