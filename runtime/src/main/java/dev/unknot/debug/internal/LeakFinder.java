package dev.unknot.debug.internal;

import dev.unknot.collector.internal.Graph;
import dev.unknot.debug.LeakReport;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.internal.Header;
import dev.unknot.rc.internal.Tracer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.agrona.collections.Long2LongCounterMap;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Finds the leaks, and what each alone keeps alive. Every object is marked with the one leak that reaches it, or as
 * reached by several, or as explained. A mark only rises, at most three times, so the work is linear.
 */
public final class LeakFinder {
    private static final long EXPLAINED = (1L << 32) - 1;
    private static final long WRAPPED = EXPLAINED - 1;
    private static final long JOINT = WRAPPED - 1;
    private static final int GROUPS_SHOWN = 20;

    private final Graph graph;
    private final @Nullable Tracer tracer;
    /** A leak's mark is its place here, from 1. */
    private final LongArrayList roots = new LongArrayList();

    private final LongArrayList counts = new LongArrayList();
    private final LongArrayList pending = new LongArrayList();

    /** See {@link LeakReport.Leak}. */
    public record Group(
            ManagedType type,
            List<StackTraceElement> site,
            long objects,
            long counts,
            long keptBytes,
            @Borrowed long largest,
            long allocation,
            long largestBytes)
            implements LeakReport.Leak {
        Group plus(Group more) {
            Group top = more.largestBytes > largestBytes ? more : this;
            return new Group(
                    type,
                    site,
                    objects + more.objects,
                    counts + more.counts,
                    keptBytes + more.keptBytes,
                    top.largest,
                    top.allocation,
                    top.largestBytes);
        }

        @Override
        public String toString() {
            return objects + " " + type.name() + " with " + counts + (counts == 1 ? " count" : " counts") + ", keeping "
                    + keptBytes + " bytes; "
                    + (objects == 1 ? "it is 0x" : "the largest is 0x") + Long.toHexString(largest)
                    + (allocation == 0 ? "" : ", allocation " + allocation)
                    + (site.isEmpty()
                            ? "\n    allocation site not recorded"
                            : site.stream()
                                    .map(Object::toString)
                                    .collect(Collectors.joining("\n        ", "\n    allocated at ", "")));
        }
    }

    /** See {@link LeakReport}. */
    public record Report(List<LeakReport.Leak> leaks, long jointlyKeptBytes, long wrappedBytes) implements LeakReport {
        @Override
        public String toString() {
            String wrapped = wrappedBytes == 0 ? "" : "; JVM wrappers keep " + wrappedBytes + " bytes alive";
            if (leaks.isEmpty()) {
                return "no leaks" + wrapped;
            }
            long objects = leaks.stream().mapToLong(LeakReport.Leak::objects).sum();
            long bytes = leaks.stream().mapToLong(LeakReport.Leak::keptBytes).sum() + jointlyKeptBytes;
            return objects + (objects == 1 ? " leak root" : " leak roots") + ", keeping " + bytes + " bytes alive"
                    + wrapped
                    + leaks.stream()
                            .limit(GROUPS_SHOWN)
                            .map(leak -> "\n  " + leak)
                            .collect(Collectors.joining())
                    + (leaks.size() > GROUPS_SHOWN ? "\n  and " + (leaks.size() - GROUPS_SHOWN) + " more groups" : "")
                    + (leaks.stream().allMatch(leak -> leak.site().isEmpty())
                            ? "\nBuild the heap with debug(true) to see where."
                            : "");
        }
    }

    private record Origin(ManagedType type, List<StackTraceElement> site) {}

    LeakFinder(Graph graph, @Nullable Tracer tracer) {
        this.graph = graph;
        this.tracer = tracer;
    }

    /** The heap's own counts, and its wrappers', are given once each. */
    LeakReport find(@Borrowed LongStream heapsOwn, @Borrowed LongStream wrappers) {
        Long2LongCounterMap wrapped = new Long2LongCounterMap(0);
        wrappers.forEach(wrapped::incrementAndGet);
        Long2LongCounterMap explained = new Long2LongCounterMap(0);
        heapsOwn.forEach(explained::incrementAndGet);
        LongArrayList sound = new LongArrayList();
        graph.forEachRoot((object, outside) -> {
            long unexplained =
                    outside == Header.IMMORTAL ? 0 : outside - explained.get(object) - (graph.isHeld(object) ? 1 : 0);
            if (unexplained < outside) {
                sound.addLong(object);
            }
            if (unexplained > wrapped.get(object)) {
                roots.addLong(object);
                counts.addLong(unexplained - wrapped.get(object));
            }
        });
        sound.forEachLong(object -> raise(object, EXPLAINED));
        spread();
        wrapped.forEach((object, count) -> {
            if (graph.isLive(object) && graph.mark(object) == 0) {
                raise(object, WRAPPED);
            }
        });
        spread();
        for (int i = 0; i < roots.size(); i++) {
            if (graph.mark(roots.getLong(i)) == 0) {
                raise(roots.getLong(i), i + 1);
            }
        }
        spread();
        return report();
    }

    private void spread() {
        while (!pending.isEmpty()) {
            long holder = pending.removeAt(pending.size() - 1);
            long mark = graph.mark(holder);
            graph.forEachEdge(holder, target -> {
                long before = graph.mark(target);
                // A leak is its own, whoever else holds it.
                if (before == 0 || (before != mark && before < JOINT && roots.getLong((int) before - 1) != target)) {
                    raise(target, before == 0 ? mark : JOINT);
                }
            });
        }
    }

    private void raise(@Borrowed long object, long mark) {
        graph.mark(object, mark);
        pending.addLong(object);
    }

    private LeakReport report() {
        long[] kept = new long[roots.size() + 2];
        graph.forEachObject(object -> {
            long mark = graph.mark(object);
            if (mark != 0 && mark != EXPLAINED) {
                kept[mark == JOINT ? 0 : mark == WRAPPED ? kept.length - 1 : (int) mark] += graph.bytes(object);
            }
        });
        Map<Origin, Group> groups = new LinkedHashMap<>();
        for (int i = 0; i < roots.size(); i++) {
            long root = roots.getLong(i);
            Tracer.Birth birth = tracer == null ? null : tracer.birthOf(root);
            List<StackTraceElement> site =
                    birth == null ? List.of() : birth.site().frames();
            ManagedType type = graph.layout(root).type();
            groups.merge(
                    new Origin(type, site),
                    new Group(
                            type,
                            site,
                            1,
                            counts.getLong(i),
                            kept[i + 1],
                            root,
                            birth == null ? 0 : birth.number(),
                            kept[i + 1]),
                    Group::plus);
        }
        List<LeakReport.Leak> leaks = new ArrayList<>(groups.values());
        leaks.sort(Comparator.comparingLong(LeakReport.Leak::keptBytes).reversed());
        return new Report(List.copyOf(leaks), kept[0], kept[kept.length - 1]);
    }
}
