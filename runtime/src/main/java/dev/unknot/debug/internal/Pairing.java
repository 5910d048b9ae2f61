package dev.unknot.debug.internal;

import dev.unknot.debug.Watch;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.rc.internal.History;
import dev.unknot.rc.internal.Site;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Pairs a watched object's releases with its retains. */
public final class Pairing implements Watch {
    /** Calls whose retain is a slot's, not the caller's. */
    private static final Set<String> STORES = Set.of(
            "set",
            "swap",
            "compareAndSet",
            "append",
            "insert",
            "extend",
            "put",
            "putIfAbsent",
            "putAll",
            "replace",
            "add",
            "addAll",
            "newTuple");
    /** Calls whose release is the caller's. */
    private static final Set<String> RELEASES = Set.of("release", "close", "next");

    private final History history;

    private record Pair(History.Change retain, @Nullable Site release) {}

    Pairing(History history) {
        this.history = history;
    }

    @Override
    public @Borrowed long object() {
        return history.snapshot().object();
    }

    @Override
    public List<List<StackTraceElement>> unmatched() {
        return pair(history.snapshot()).stream()
                .filter(pair -> pair.release == null)
                .map(pair -> pair.retain.site() == null
                        ? List.<StackTraceElement>of()
                        : pair.retain.site().frames())
                .toList();
    }

    @Override
    public String toString() {
        History.Snapshot now = history.snapshot();
        if (now.object() == Refs.NULL) {
            return "the watched allocation has not happened";
        }
        Map<Pair, Long> pairs = pair(now).stream()
                .collect(Collectors.groupingBy(pair -> pair, LinkedHashMap::new, Collectors.counting()));
        StringBuilder text = new StringBuilder(now.type() + "@0x" + Long.toHexString(now.object()));
        Site freed = now.freed();
        text.append(freed == null ? "" : " was freed by " + freed.line());
        pairs.forEach((pair, times) -> {
            Site retain = pair.retain.site();
            text.append("\n  " + verdict(pair))
                    .append(times > 1 ? " " + times + " times: " : " ")
                    .append(
                            retain == null
                                    ? "a count from before the watch"
                                    : pair.release == null ? retain.trace() : retain.line())
                    .append(
                            pair.release == null
                                    ? ""
                                    : "\n       with " + (pair.release.cascade() ? "a holder's death, in " : "")
                                            + pair.release.line());
        });
        return text.append(now.dropped() > 0 ? "\n  and " + now.dropped() + " later changes were not recorded" : "")
                .toString();
    }

    private static String verdict(Pair pair) {
        Site retain = pair.retain.site();
        if (pair.release != null) {
            return "paired   ";
        }
        if (retain == null) {
            return "earlier  ";
        }
        return isSlots(retain, true) ? "in a slot" : "UNMATCHED";
    }

    /** In the order of the retains. */
    private static List<Pair> pair(History.Snapshot snapshot) {
        List<Pair> pairs = new ArrayList<>();
        // The open retains by site, so that many from one place cost one comparison.
        Map<History.Change, Deque<Integer>> open = new HashMap<>();
        for (History.Change change : snapshot.changes()) {
            if (change.gain()) {
                open.computeIfAbsent(change, same -> new ArrayDeque<>()).push(pairs.size());
                pairs.add(new Pair(change, null));
                continue;
            }
            Site release = Objects.requireNonNull(change.site());
            open.entrySet().stream()
                    .filter(entry -> !entry.getValue().isEmpty())
                    .max(Comparator.<Map.Entry<History.Change, Deque<Integer>>>comparingInt(
                                    entry -> likeness(entry.getKey().site(), release))
                            .thenComparing(entry -> entry.getValue().element()))
                    .ifPresent(best -> pairs.set(best.getValue().pop(), new Pair(best.getKey(), release)));
        }
        return pairs;
    }

    private static int likeness(@Nullable Site retain, Site release) {
        if (retain == null) {
            return 500;
        }
        Set<String> callers = release.frames().stream().map(Pairing::method).collect(Collectors.toSet());
        int shared = (int) retain.frames().stream()
                .map(Pairing::method)
                .filter(callers::contains)
                .count();
        boolean sameMethod = !retain.frames().isEmpty()
                && !release.frames().isEmpty()
                && method(retain.frames().get(0)).equals(method(release.frames().get(0)));
        return (isSlots(retain, true) == isSlots(release, false) ? 500 : 0)
                + (sameMethod ? 100 : 0)
                + (shared > 0 ? shared : -1);
    }

    private static boolean isSlots(Site site, boolean gain) {
        return gain ? STORES.contains(site.call()) : site.cascade() || !RELEASES.contains(site.call());
    }

    private static String method(StackTraceElement frame) {
        return frame.getClassName() + "." + frame.getMethodName();
    }
}
