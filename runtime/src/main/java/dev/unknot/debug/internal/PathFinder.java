package dev.unknot.debug.internal;

import dev.unknot.collector.internal.Graph;
import dev.unknot.debug.RetentionPath;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.rc.internal.Tracer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.LongStream;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * A breadth-first search from every outside count at once. An object's mark is its holder's place in the queue, from 2.
 */
public final class PathFinder {
    private static final long ROOT = 1;
    private static final int STEPS_SHOWN = 24;

    private final Graph graph;
    private final LongArrayList queue = new LongArrayList();

    /** See {@link RetentionPath.Step}. */
    public record Hop(@Borrowed long object, ManagedType type, String edge, String text) implements RetentionPath.Step {
        @Override
        public String toString() {
            return edge.isEmpty() ? text : edge + " -> " + text;
        }
    }

    /** See {@link RetentionPath}. */
    public record Found(List<RetentionPath.Step> steps, String origin) implements RetentionPath {
        @Override
        public String toString() {
            if (steps.isEmpty()) {
                return "only dead cycles hold it, and the next full collection frees it";
            }
            StringBuilder text = new StringBuilder(steps.get(0) + origin);
            int skipped = Math.max(0, steps.size() - STEPS_SHOWN);
            for (int i = 1; i < steps.size(); i++) {
                if (i == STEPS_SHOWN / 2 && skipped > 0) {
                    text.append("\n  ... ").append(skipped).append(" more");
                    i += skipped;
                }
                text.append("\n  ").append(steps.get(i));
            }
            return text.toString();
        }
    }

    PathFinder(Graph graph) {
        this.graph = graph;
    }

    /** Marks what outside counts reach, until it meets the goal. */
    void search(@Borrowed long goal) {
        graph.forEachRoot((object, outside) -> queue.addLong(object));
        queue.forEachLong(object -> graph.mark(object, ROOT));
        for (int next = 0; next < queue.size() && (goal == Refs.NULL || graph.mark(goal) == 0); next++) {
            long mark = ROOT + 1 + next;
            graph.forEachEdge(queue.getLong(next), target -> {
                if (graph.mark(target) == 0) {
                    graph.mark(target, mark);
                    queue.addLong(target);
                }
            });
        }
    }

    RetentionPath pathTo(@Borrowed long goal, @Nullable Tracer tracer, @Borrowed LongStream wrapped) {
        search(goal);
        if (graph.mark(goal) == 0) {
            return new Found(List.of(), "");
        }
        Deque<RetentionPath.Step> steps = new ArrayDeque<>();
        long at = goal;
        while (graph.mark(at) != ROOT) {
            long holder = queue.getLong((int) (graph.mark(at) - ROOT - 1));
            steps.push(hop(at, graph.edgeName(holder, at)));
            at = holder;
        }
        steps.push(hop(at, ""));
        Tracer.Birth birth = tracer == null ? null : tracer.birthOf(at);
        return new Found(
                List.copyOf(steps),
                whyRoot(at, wrapped)
                        + (birth == null
                                ? ""
                                : ", and was made by " + birth.site().line()));
    }

    private String whyRoot(@Borrowed long root, @Borrowed LongStream wrapped) {
        if (graph.count(root) == Header.IMMORTAL) {
            return " is immortal";
        }
        return wrapped.anyMatch(object -> object == root) ? " has a JVM wrapper" : " has an outside count";
    }

    private Hop hop(@Borrowed long object, String edge) {
        return new Hop(object, graph.layout(object).type(), edge, graph.describe(object));
    }
}
