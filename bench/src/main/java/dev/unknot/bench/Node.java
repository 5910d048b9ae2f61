package dev.unknot.bench;

import org.jspecify.annotations.Nullable;

/** The plain Java twin of the benchmarks' pair. */
final class Node {
    @Nullable
    Node a;

    @Nullable
    Node b;

    /** A full binary tree with so many levels below its root. */
    static Node tree(int depth) {
        Node root = new Node();
        if (depth > 0) {
            root.a = tree(depth - 1);
            root.b = tree(depth - 1);
        }
        return root;
    }
}
