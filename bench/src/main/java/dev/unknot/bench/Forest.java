package dev.unknot.bench;

import dev.unknot.Heap;
import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;

/** Many small trees in one table, for {@link BigHeap}. */
interface Forest {
    int DEPTH = 5;
    int TREE_SIZE = (2 << DEPTH) - 1;

    /** Puts a new tree in the table, and drops the old. In a cyclic one, a leaf holds the root. */
    void replace(int index, boolean cyclic);

    /** How many collections so far have covered the whole forest, or -1 if that is not known. */
    long fullCollections();

    /** Shared objects, on a heap with the default settings. */
    final class Managed implements Forest {
        private final Fixture fixture;
        private final Mutator m;
        private final @Owned long table;

        Managed(int trees, long maxBytes) {
            fixture = new Fixture(Heap.builder().maxBytes(maxBytes));
            m = fixture.heap.mutator();
            table = m.allocate(fixture.heap.arrayType("Forest"), trees);
        }

        @Override
        public void replace(int index, boolean cyclic) {
            long root = fixture.tree(m, DEPTH);
            if (cyclic) {
                long leaf = root;
                for (int level = 0; level < DEPTH; level++) {
                    leaf = m.peek(leaf, fixture.a);
                }
                m.set(leaf, fixture.b, root);
            }
            m.setStolen(table, index, root);
        }

        @Override
        public long fullCollections() {
            return fixture.heap.gc().stats(2).collections();
        }
    }

    /** Java objects. */
    final class Plain implements Forest {
        private final Node[] table;

        Plain(int trees) {
            table = new Node[trees];
        }

        @Override
        public void replace(int index, boolean cyclic) {
            Node root = Node.tree(DEPTH);
            if (cyclic) {
                Node leaf = root;
                while (leaf.a != null) {
                    leaf = leaf.a;
                }
                leaf.b = root;
            }
            table[index] = root;
        }

        @Override
        public long fullCollections() {
            return -1;
        }
    }
}
