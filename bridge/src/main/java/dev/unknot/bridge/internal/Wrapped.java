package dev.unknot.bridge.internal;

import dev.unknot.collector.internal.Graph;
import dev.unknot.heap.Borrowed;
import java.util.List;
import java.util.function.LongConsumer;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.Long2LongCounterMap;
import org.agrona.collections.LongArrayList;

/**
 * The objects that nothing but wrappers keeps alive, garbage included, numbered in address order, and the edges among
 * them. World stopped.
 */
final class Wrapped {
    private static final long ROOTED = 1;
    private static final long FROM_A_WRAPPER = 2;
    private static final long FIRST_NUMBER = 3;

    final LongArrayList objects = new LongArrayList();
    /** All garbage is these, or behind them. */
    final LongArrayList garbage = new LongArrayList();
    /** Where each object's edges start in the next list, and where the last one's end. */
    final IntArrayList firstEdges = new IntArrayList();

    final IntArrayList targets = new IntArrayList();

    private final Graph graph;
    private final LongArrayList pending = new LongArrayList();

    Wrapped(Graph graph, List<Claim> claims) {
        this.graph = graph;
        Long2LongCounterMap claimed = new Long2LongCounterMap(0);
        claims.forEach(claim -> claimed.incrementAndGet(claim.object));
        LongArrayList roots = new LongArrayList();
        graph.forEachRoot((object, outside) -> {
            if (outside > claimed.get(object)) {
                roots.addLong(object);
            }
        });
        roots.forEachLong(root -> flood(root, ROOTED));
        claims.forEach(claim -> flood(claim.object, FROM_A_WRAPPER));
        graph.forEachObject(object -> {
            if (graph.mark(object) == 0) {
                garbage.addLong(object);
                flood(object, FROM_A_WRAPPER);
            }
        });
        graph.forEachObject(object -> {
            if (graph.mark(object) == FROM_A_WRAPPER) {
                graph.mark(object, FIRST_NUMBER + objects.size());
                objects.addLong(object);
            }
        });
        objects.forEachLong(object -> {
            firstEdges.addInt(targets.size());
            graph.forEachEdge(object, target -> {
                if (numberOf(target) >= 0) {
                    targets.addInt(numberOf(target));
                }
            });
        });
        firstEdges.addInt(targets.size());
    }

    /** Negative for an object that something else keeps alive, or that a wrong count has freed. */
    int numberOf(@Borrowed long object) {
        return graph.isLive(object) ? (int) (graph.mark(object) - FIRST_NUMBER) : -1;
    }

    /** Roots go first, and each object is visited once. */
    private void flood(@Borrowed long from, long mark) {
        LongConsumer reach = object -> {
            if (graph.mark(object) == 0) {
                graph.mark(object, mark);
                pending.addLong(object);
            }
        };
        if (graph.isLive(from)) {
            reach.accept(from);
        }
        while (!pending.isEmpty()) {
            graph.forEachEdge(pending.removeAt(pending.size() - 1), reach);
        }
    }
}
