package dev.unknot.bridge.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.Slots;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The ways from wrappers to cells, as of one pause, in two forms of one shape. {@link Node}s are ordinary JVM
 * references from wrappers to the cells' targets, which the JVM's collector follows. {@link Part}s hold no target, so
 * the heap can keep them, to find which cells an object leads to. A cycle is one part, and an object that leads to no
 * cell, or to just one part, has none of its own. So both are linear in the graph.
 */
final class Mirror {
    private static final Part[] NO_PARTS = {};

    /** In address order. */
    private final long[] objects;

    private final @Nullable Part[] parts;

    /** A cell, or a fork. */
    static final class Part {
        private static final int WEAK = 0;
        private static final int WHOLE = 1;
        private static final int BROKEN = 2;

        private final @Nullable Cell cell;
        private final Part[] successors;
        /** Volatile: set only once all cells behind it are restored, and pairs with the reads that skip it. */
        private volatile int state;

        Part(@Nullable Cell cell, Part[] successors) {
            this.cell = cell;
            this.successors = successors;
        }

        /** Makes the cells behind it strong, and returns whether all still had targets. Threads may overlap. */
        boolean restore() {
            if (state == WEAK) {
                afterSuccessors(this, part -> part.successors, part -> part.state != WEAK, part -> {
                    boolean whole = part.cell == null || part.cell.restore() != null;
                    for (Part next : part.successors) {
                        whole &= next.state == WHOLE;
                    }
                    part.state = whole ? WHOLE : BROKEN;
                });
            }
            return state == WHOLE;
        }
    }

    /** A part's twin, which holds its target. */
    static final class Node {
        final Part part;

        private final @Nullable Object target;
        private final Node[] successors;
        /** As a part's state. */
        private volatile boolean restored;

        Node(@Nullable Cell cell, @Nullable Object target, Node[] successors) {
            this.target = target;
            this.successors = successors;
            Part[] parts = successors.length == 0 ? NO_PARTS : new Part[successors.length];
            for (int i = 0; i < parts.length; i++) {
                parts[i] = successors[i].part;
            }
            part = new Part(cell, parts);
        }

        /** Unlike a part's, this works even for a wrapper that a JVM finalizer has brought back.
         *
         * @param alive whether the way in proves that all behind it lives */
        void restore(boolean alive) {
            afterSuccessors(this, node -> node.successors, node -> node.restored, node -> {
                if (node.part.cell != null && node.target != null) {
                    node.part.cell.restore(node.target);
                }
                if (alive) {
                    node.part.state = Part.WHOLE;
                }
                node.restored = true;
            });
        }

        boolean isLost() {
            return part.cell != null && target == null;
        }

        /**
         * World stopped. A reachable wrapper leads here, so a lost target was revived by a finalizer, and kills
         * nothing.
         */
        void forgiveLosses(Set<Node> seen) {
            afterSuccessors(this, node -> node.successors, seen::contains, node -> {
                seen.add(node);
                if (node.isLost()) {
                    node.part.state = Part.WHOLE;
                }
            });
        }

        /** World stopped. */
        void weaken() {
            if (part.cell != null && target != null) {
                part.cell.weaken(target);
            }
        }
    }

    /** Takes the objects in address order, and each one's node if it has one. */
    Mirror(LongArrayList wrapped, @Nullable Node[] nodes) {
        int size = (int) Arrays.stream(nodes).filter(Objects::nonNull).count();
        objects = new long[size];
        parts = new Part[size];
        for (int i = 0, kept = 0; i < nodes.length; i++) {
            Node node = nodes[i];
            if (node != null) {
                objects[kept] = wrapped.getLong(i);
                parts[kept++] = node.part;
            }
        }
    }

    /** Restores what an object leads to, and returns whether that is whole. Any other object is. */
    boolean restore(@Borrowed long object) {
        int low = 0;
        for (int high = objects.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (Slots.id(objects[middle]) < Slots.id(object)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        Part part = low < objects.length && objects[low] == object ? parts[low] : null;
        return part == null || part.restore();
    }

    /** Finishes each vertex of an acyclic graph that is not done, after all that it leads to, with no recursion. */
    private static <T> void afterSuccessors(
            T root, Function<T, T[]> successors, Predicate<T> isDone, Consumer<T> finish) {
        Deque<T> pending = new ArrayDeque<>(4);
        pending.push(root);
        while (!pending.isEmpty()) {
            T vertex = pending.element();
            int depth = pending.size();
            if (!isDone.test(vertex)) {
                for (T next : successors.apply(vertex)) {
                    if (!isDone.test(next)) {
                        pending.push(next);
                    }
                }
                if (pending.size() > depth) {
                    continue;
                }
                finish.accept(vertex);
            }
            pending.pop();
        }
    }
}
