package dev.unknot.bench;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.AutoCounted;
import dev.unknot.rc.Counting;
import dev.unknot.rc.Mutator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Mirrors a tree, as a compiler's pass might, and then walks down its edge; once with automatic counts and once by
 * hand. The hand's version is as safe, when a call throws or stores, and has no count that it could do without.
 */
@State(Scope.Thread)
@OperationsPerInvocation((2 << Counted.DEPTH) - 1)
public class Counted extends Fixture {
    static final int DEPTH = 8;

    @Param({"false", "true"})
    public boolean confined;

    private Mutator m = heap.mutator();
    private @Owned long tree;

    @Setup
    public void plant() {
        m = confined ? heap.confiningMutator() : m;
        tree = tree(m, DEPTH);
    }

    @Benchmark
    @AutoCounted
    public int automatic() {
        Counting.automatic(m);
        int depth = 0;
        for (long at = mirror(tree); at != Refs.NULL; at = m.peek(at, a)) {
            depth++;
        }
        return depth;
    }

    @Benchmark
    public int byHand() {
        long copy = mirrorByHand(tree);
        try {
            int depth = 0;
            for (long at = copy; at != Refs.NULL; at = m.peek(at, a)) {
                depth++;
            }
            return depth;
        } finally {
            m.release(copy);
        }
    }

    @AutoCounted
    private @Owned long mirror(@Borrowed long node) {
        Counting.automatic(m);
        long copy = m.allocate(pair);
        long left = m.peek(node, a);
        if (left != Refs.NULL) {
            m.setStolen(copy, b, mirror(left));
            m.setStolen(copy, a, mirror(m.peek(node, b)));
        }
        return copy;
    }

    private @Owned long mirrorByHand(@Borrowed long node) {
        Mutator by = m;
        long copy = by.allocate(pair);
        try {
            long left = by.get(node, a);
            if (left != Refs.NULL) {
                by.setStolen(copy, b, mirrorAndRelease(by, left));
                by.setStolen(copy, a, mirrorAndRelease(by, by.get(node, b)));
            }
            return copy;
        } catch (RuntimeException | Error e) {
            by.release(copy);
            throw e;
        }
    }

    private @Owned long mirrorAndRelease(Mutator by, @Stolen long node) {
        try {
            return mirrorByHand(node);
        } finally {
            by.release(node);
        }
    }
}
