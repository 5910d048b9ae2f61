package dev.unknot.debug.internal;

import dev.unknot.collector.internal.Collector;
import dev.unknot.collector.internal.Foreign;
import dev.unknot.collector.internal.GcControl;
import dev.unknot.collector.internal.Graph;
import dev.unknot.debug.Diagnostics;
import dev.unknot.debug.LeakReport;
import dev.unknot.debug.RetentionPath;
import dev.unknot.debug.TypeUsage;
import dev.unknot.debug.Watch;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.internal.History;
import dev.unknot.rc.internal.Tracer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Runs each diagnosis in a pause of its own. */
public final class Inspector implements Diagnostics {
    private final Space space;
    private final Collector collector;
    private final GcControl gc;
    private final @Nullable Tracer tracer;

    /** See {@link TypeUsage}. */
    public record Usage(ManagedType type, long objects, long bytes) implements TypeUsage {
        @Override
        public String toString() {
            return objects + " " + type.name() + ", " + bytes + " bytes";
        }
    }

    public Inspector(Space space, GcControl gc, @Nullable Tracer tracer) {
        this.space = space;
        this.collector = gc.collector;
        this.gc = gc;
        this.tracer = tracer;
    }

    @Override
    public boolean isDebug() {
        return tracer != null && tracer.seesAll;
    }

    @Override
    public LeakReport leaks() {
        if (!space.types.countOnly) {
            gc.collect();
        }
        return leaksNow();
    }

    /** With no collection first. */
    public LeakReport leaksNow() {
        return inspect(graph -> new LeakFinder(graph, tracer).find(collector.ownCounts(), wrapped()));
    }

    @Override
    public RetentionPath whyAlive(@Borrowed long object) {
        return inspect(graph -> new PathFinder(graph).pathTo(requireLive(graph, object), tracer, wrapped()));
    }

    @Override
    public List<TypeUsage> histogram() {
        return inspect(graph -> {
            Layout[] layouts = space.types.all();
            long[] objects = new long[layouts.length];
            long[] bytes = new long[layouts.length];
            graph.forEachObject(object -> {
                objects[graph.layout(object).id]++;
                bytes[graph.layout(object).id] += graph.bytes(object);
            });
            return IntStream.range(0, layouts.length)
                    .filter(id -> objects[id] > 0)
                    .<TypeUsage>mapToObj(id -> new Usage(layouts[id].type(), objects[id], bytes[id]))
                    .sorted(Comparator.comparingLong(TypeUsage::bytes).reversed())
                    .toList();
        });
    }

    @Override
    public long totalCount() {
        return inspect(graph -> {
            long[] total = {0};
            graph.forEachObject(object -> total[0] += graph.count(object) == Header.IMMORTAL ? 0 : graph.count(object));
            return total[0];
        });
    }

    @Override
    public @Owned long[] objects() {
        return gc.allObjects();
    }

    @Override
    public Watch watch(@Borrowed long object) {
        Tracer all = requireDebug();
        collector.current().share(object);
        History[] history = new History[1];
        collector.exclusively(() -> {
            Graph graph = new Graph(space, collector.foreign());
            history[0] =
                    all.watch(requireLive(graph, object), graph.layout(object).name(), graph.count(object));
        });
        return new Pairing(history[0]);
    }

    @Override
    public Watch watchAllocation(long number) {
        collector.world.requireOpen();
        return new Pairing(requireDebug().watchAllocation(number));
    }

    @Override
    public String neighbourhoodDot(@Borrowed long object, int distance) {
        if (distance < 0) {
            throw new IllegalArgumentException("The distance must not be negative: " + distance);
        }
        return inspect(graph -> new Drawing(graph).neighbourhood(requireLive(graph, object), distance));
    }

    @Override
    public String deadCyclesDot() {
        return inspect(graph -> new Drawing(graph).deadCycles());
    }

    private @Borrowed LongStream wrapped() {
        Foreign foreign = collector.foreign();
        return foreign == null ? LongStream.empty() : foreign.wrapped();
    }

    private Tracer requireDebug() {
        if (tracer == null || !tracer.seesAll) {
            throw new IllegalStateException("Watching needs a heap built with debug(true), or -Dunknot.debug=true");
        }
        return tracer;
    }

    private static @Borrowed(from = "object") long requireLive(Graph graph, @Borrowed long object) {
        if (!graph.isLive(object) || Types.isHidden(graph.layout(object).id)) {
            throw new InvalidReferenceException(Refs.toString(object) + " is not a live object of this heap");
        }
        return object;
    }

    private <T> T inspect(Function<Graph, T> diagnosis) {
        List<T> result = new ArrayList<>(1);
        collector.exclusively(() -> {
            try (Graph graph = new Graph(space, collector.foreign())) {
                result.add(diagnosis.apply(graph));
            }
        });
        return result.get(0);
    }
}
