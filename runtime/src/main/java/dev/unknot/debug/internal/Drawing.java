package dev.unknot.debug.internal;

import dev.unknot.collector.internal.Graph;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import org.agrona.collections.LongHashSet;

/** A few objects and the edges among them, as Graphviz source. */
final class Drawing {
    private static final int MAX_OBJECTS = 100;

    private final Graph graph;
    private final Set<Long> shown = new LinkedHashSet<>();
    private final Set<Long> rooted = new HashSet<>();
    private boolean cut;

    Drawing(Graph graph) {
        this.graph = graph;
    }

    /** Holders are found by a walk of the heap for each step, and the limit on objects bounds the steps. */
    String neighbourhood(@Borrowed long centre, int distance) {
        show(centre);
        int before = 0;
        for (int step = 0; step < distance && shown.size() > before && !cut; step++) {
            before = shown.size();
            LongHashSet reached = new LongHashSet();
            reached.addAll(shown);
            List.copyOf(shown).forEach(object -> graph.forEachEdge(object, this::show));
            graph.forEachObject(holder -> graph.forEachEdge(holder, target -> {
                if (reached.contains(target)) {
                    show(holder);
                }
            }));
        }
        graph.forEachRoot((object, outside) -> {
            if (shown.contains(object)) {
                rooted.add(object);
            }
        });
        return render(centre);
    }

    /** Each cycle is followed to its end before the next is begun, so that a cut leaves whole ones. */
    String deadCycles() {
        new PathFinder(graph).search(Refs.NULL);
        Deque<Long> pending = new ArrayDeque<>();
        LongConsumer visit = object -> {
            if (graph.mark(object) == 0 && show(object)) {
                pending.add(object);
            }
        };
        graph.forEachObject(object -> {
            visit.accept(object);
            while (!pending.isEmpty()) {
                graph.forEachEdge(pending.remove(), visit);
            }
        });
        return render(Refs.NULL);
    }

    /** Returns whether it is newly shown. */
    private boolean show(@Borrowed long object) {
        if (shown.size() == MAX_OBJECTS) {
            cut |= !shown.contains(object);
            return false;
        }
        return shown.add(object);
    }

    private String render(@Borrowed long centre) {
        StringBuilder dot = new StringBuilder("""
                digraph heap {
                  rankdir=LR;
                  node [shape=box, style=filled, fillcolor=white, fontname=Helvetica, fontsize=11];
                  edge [fontname=Helvetica, fontsize=10];
                """);
        for (long object : shown) {
            String value = graph.valueOf(object);
            long count = graph.count(object);
            dot.append("  ")
                    .append(node(object))
                    .append(" [label=\"")
                    .append(escaped(graph.layout(object).name()))
                    .append(value.isEmpty() ? "" : "\\n" + escaped(value))
                    .append("\\n0x")
                    .append(Long.toHexString(object))
                    .append(count == Header.IMMORTAL ? "\\nimmortal" : "\\ncount " + count)
                    .append(rooted.contains(object) ? ", held from outside\", color=red, penwidth=2" : "\"")
                    .append(object == centre ? ", fillcolor=lightyellow];\n" : "];\n");
            Set<Long> targets = new LinkedHashSet<>();
            graph.forEachEdge(object, target -> {
                if (shown.contains(target)) {
                    targets.add(target);
                }
            });
            targets.forEach(target -> dot.append("  ")
                    .append(node(object))
                    .append(" -> ")
                    .append(node(target))
                    .append(" [label=\"")
                    .append(escaped(graph.edgeName(object, target)))
                    .append("\"];\n"));
        }
        return dot.append(cut ? "  label=\"Only the first " + MAX_OBJECTS + " objects are shown.\";\n}\n" : "}\n")
                .toString();
    }

    private static String node(@Borrowed long object) {
        return "n" + Long.toHexString(object);
    }

    /**
     * In a quoted label, Graphviz gives a meaning to quotes, backslashes and character entities, and to nothing else.
     */
    private static String escaped(String text) {
        return text.replace("\\", "\\\\")
                .replace("\"", "\\\"")
                .replace("&", "&amp;")
                .replaceAll("\\p{Cntrl}", "\ufffd");
    }
}
