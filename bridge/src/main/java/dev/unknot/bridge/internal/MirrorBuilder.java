package dev.unknot.bridge.internal;

import dev.unknot.collector.internal.Graph;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/** Makes a {@link Mirror} in a pause. It weakens cells last, so an error on the way leaves them all strong. */
final class MirrorBuilder {
    private static final Mirror.Node[] NONE = {};

    private final Space space;
    private final Graph graph;
    private final Cells cells;
    private final Wrapped wrapped;
    /** By the object's number; null if it leads to no cell. */
    private final Mirror.@Nullable Node[] nodes;

    private final List<Mirror.Node> leaves = new ArrayList<>();

    private MirrorBuilder(Space space, Graph graph, Cells cells, List<Claim> claims) {
        this.space = space;
        this.graph = graph;
        this.cells = cells;
        wrapped = new Wrapped(graph, claims);
        nodes = new Mirror.Node[wrapped.objects.size()];
    }

    /** The mirror goes to {@code publish} before any cell relies on it. */
    static void build(Space space, Cells cells, List<Claim> claims, Consumer<@Nullable Mirror> publish) {
        cells.forEach(Cell::restore);
        try (Graph graph = new Graph(space, null)) {
            new MirrorBuilder(space, graph, cells, claims).build(claims, publish);
        }
    }

    private void build(List<Claim> claims, Consumer<@Nullable Mirror> publish) {
        Components.forEach(wrapped, this::condense);
        Mirror mirror = new Mirror(wrapped.objects, nodes);
        boolean anyLost = leaves.stream().anyMatch(Mirror.Node::isLost);
        publish.accept(claims.isEmpty() && !anyLost ? null : mirror);
        List<Mirror.Node> unheld = new ArrayList<>();
        Set<Mirror.Node> forgiven = new HashSet<>();
        wrapped.garbage
                .longStream()
                .mapToObj(object -> nodes[wrapped.numberOf(object)])
                .filter(Objects::nonNull)
                .forEach(unheld::add);
        for (Claim claim : claims) {
            int number = wrapped.numberOf(claim.object);
            Mirror.Node node = number < 0 ? null : nodes[number];
            LinkedWrapper wrapper = claim.wrapper.get();
            if (wrapper != null) {
                wrapper.mirror = node;
                if (node != null && anyLost) {
                    node.forgiveLosses(forgiven);
                }
            } else if (node != null) {
                unheld.add(node);
            }
        }
        try {
            leaves.forEach(Mirror.Node::weaken);
        } finally {
            // Garbage may yet be finalized. A wrapper that the heap cannot reach may come back through a JVM finalizer,
            // and has no new mirror.
            unheld.forEach(node -> node.restore(false));
        }
    }

    private void condense(IntArrayList members) {
        Mirror.Node node = members.size() == 1 ? leafOf(wrapped.objects.getLong(members.getInt(0))) : null;
        if (node == null) {
            node = forkOf(members);
        }
        for (int i = 0; i < members.size(); i++) {
            nodes[members.getInt(i)] = node;
        }
    }

    private Mirror.@Nullable Node leafOf(@Borrowed long object) {
        Cell cell = graph.layout(object).id == Types.JVM_CELL ? cells.of(object, space.table.address(object)) : null;
        if (cell == null) {
            return null;
        }
        Mirror.Node leaf = new Mirror.Node(cell, cell.restore(), NONE);
        leaves.add(leaf);
        return leaf;
    }

    /** The members' own nodes are still null, so edges among them drop out. */
    private Mirror.@Nullable Node forkOf(IntArrayList members) {
        Mirror.Node first = null;
        Set<Mirror.Node> all = null;
        for (int i = 0; i < members.size(); i++) {
            int member = members.getInt(i);
            for (int edge = wrapped.firstEdges.getInt(member); edge < wrapped.firstEdges.getInt(member + 1); edge++) {
                Mirror.Node next = nodes[wrapped.targets.getInt(edge)];
                if (first == null) {
                    first = next;
                } else if (next != null && !next.equals(first)) {
                    all = all != null ? all : new HashSet<>(Set.of(first));
                    all.add(next);
                }
            }
        }
        return all == null ? first : new Mirror.Node(null, null, all.toArray(NONE));
    }
}
