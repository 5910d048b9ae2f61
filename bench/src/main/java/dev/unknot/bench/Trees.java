package dev.unknot.bench;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import java.util.Objects;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/** Build a binary tree, count its nodes, and drop it. */
@OperationsPerInvocation((2 << Trees.DEPTH) - 1)
public class Trees {
    static final int DEPTH = 16;

    @Benchmark
    public int unknot(AllocateConfined.Confined ours) {
        long tree = ours.tree(ours.m, DEPTH);
        int nodes = count(ours, tree);
        ours.m.release(tree);
        return nodes;
    }

    @Benchmark
    @Fork(jvmArgsAppend = {"-XX:+UseG1GC", "-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"})
    public int g1() {
        return count(Node.tree(DEPTH));
    }

    private static int count(AllocateConfined.Confined ours, @Borrowed long node) {
        long a = ours.m.peek(node, ours.a);
        return a == Refs.NULL ? 1 : 1 + count(ours, a) + count(ours, ours.m.peek(node, ours.b));
    }

    private static int count(Node node) {
        return node.a == null ? 1 : 1 + count(node.a) + count(Objects.requireNonNull(node.b));
    }
}
