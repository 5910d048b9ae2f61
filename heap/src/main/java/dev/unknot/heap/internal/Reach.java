package dev.unknot.heap.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The types that one type can lead to, searched breadth first until a way leads back. */
final class Reach {
    private final Layout start;
    private final List<Layout> reached = new ArrayList<>();
    private final Map<Integer, Step> arrivals = new HashMap<>();
    private @Nullable Step closing;
    private int unbuilt = Layout.ANY;

    private record Step(Layout from, Layout.Link link) {}

    Reach(Types types, Layout start) {
        this.start = start;
        reached.add(start);
        for (int next = 0; next < reached.size(); next++) {
            Layout from = reached.get(next);
            for (Layout.Link link : from.links) {
                if (link.target() == Layout.ANY || link.target() == start.id) {
                    closing = new Step(from, link);
                    return;
                }
                if (!types.isDeclared(link.target())) {
                    unbuilt = link.target();
                } else if (arrivals.putIfAbsent(link.target(), new Step(from, link)) == null) {
                    reached.add(types.of(link.target()));
                }
            }
        }
    }

    /** A shortest way back, such as {@code Tree.children -> Trees.element -> Tree}; or null. */
    @Nullable
    String cycle() {
        if (closing == null) {
            return null;
        }
        Deque<String> path = new ArrayDeque<>();
        path.push(closing.link.target() == Layout.ANY ? "any type, such as " + start : start.name());
        for (Step step = closing; step != null; step = arrivals.get(step.from.id)) {
            path.push(step.from + "." + step.link.label());
        }
        return String.join(" -> ", path);
    }

    /** A type on the way that is named but not built, or {@link Layout#ANY}. */
    int unbuilt() {
        return unbuilt;
    }

    boolean includesWeakTarget() {
        return reached.stream().anyMatch(type -> type.weakList != 0);
    }

    /** With no way back and nothing unbuilt: whether some are left after peeling off the types that none holds. */
    boolean includesCycle() {
        Map<Integer, Integer> holders = new HashMap<>();
        reached.forEach(type -> type.links.forEach(link -> holders.merge(link.target(), 1, Integer::sum)));
        List<Layout> peeled = new ArrayList<>(List.of(start));
        for (int next = 0; next < peeled.size(); next++) {
            for (Layout.Link link : peeled.get(next).links) {
                if (holders.merge(link.target(), -1, Integer::sum) == 0) {
                    peeled.add(start.types.of(link.target()));
                }
            }
        }
        return peeled.size() < reached.size();
    }
}
