package dev.unknot.bridge.internal;

import java.util.function.Consumer;
import org.agrona.collections.IntArrayList;

/** Tarjan's strongly connected components, with no recursion. Each comes after all that it leads to. */
final class Components {
    private static final int DONE = Integer.MAX_VALUE;

    private final Wrapped graph;
    private final Consumer<IntArrayList> visitor;
    /** Zero until visited; then the least place on the stack that it is known to reach, from 1. */
    private final int[] low;

    private final IntArrayList stack = new IntArrayList();
    /** The search's path, as object, place on the stack and next edge. */
    private final IntArrayList path = new IntArrayList();

    private final IntArrayList members = new IntArrayList();

    private Components(Wrapped graph, Consumer<IntArrayList> visitor) {
        this.graph = graph;
        this.visitor = visitor;
        low = new int[graph.objects.size()];
    }

    /** The visitor must not keep its list. */
    static void forEach(Wrapped graph, Consumer<IntArrayList> visitor) {
        Components search = new Components(graph, visitor);
        for (int object = 0; object < search.low.length; object++) {
            if (search.low[object] == 0) {
                search.from(object);
            }
        }
    }

    private void from(int root) {
        for (descend(root); !path.isEmpty(); ) {
            int top = path.size() - 3;
            int object = path.getInt(top);
            int edge = path.getInt(top + 2);
            if (edge == graph.firstEdges.getInt(object + 1)) {
                finish(object, path.getInt(top + 1));
            } else if (low[graph.targets.getInt(edge)] == 0) {
                descend(graph.targets.getInt(edge));
            } else {
                // Also on the way back from a descent, which left the edge to be taken again.
                low[object] = Math.min(low[object], low[graph.targets.getInt(edge)]);
                path.setInt(top + 2, edge + 1);
            }
        }
    }

    private void descend(int object) {
        stack.addInt(object);
        low[object] = stack.size();
        path.addInt(object);
        path.addInt(stack.size());
        path.addInt(graph.firstEdges.getInt(object));
    }

    private void finish(int object, int place) {
        for (int i = 0; i < 3; i++) {
            path.removeAt(path.size() - 1);
        }
        if (low[object] == place) {
            members.clear();
            while (stack.size() >= place) {
                int member = stack.removeAt(stack.size() - 1);
                low[member] = DONE;
                members.addInt(member);
            }
            visitor.accept(members);
        }
    }
}
