package dev.unknot.collector.internal;

import dev.unknot.collector.GcDebug;
import dev.unknot.collector.GcListener;
import dev.unknot.collector.GcStats;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** What collections have done, who wants to hear of it, and the garbage list. Its monitor is taken last. */
public final class Ledger {
    final List<GcListener> listeners = new CopyOnWriteArrayList<>();
    /**
     * Present while a thread is in a listener. Collections that it causes there are not told, or there would be no end.
     */
    @SuppressWarnings("ThreadLocalUsage")
    final ThreadLocal<@Nullable GcListener> telling = new ThreadLocal<>();
    /** Orders nothing: each set is immutable. */
    volatile Set<GcDebug> debug = Set.of();

    private final Totals[] byGeneration = {Totals.NONE, Totals.NONE, Totals.NONE};
    /** Owns a count on each. */
    private final Set<Long> garbage = new LinkedHashSet<>();

    /** See {@link GcStats}. */
    public record Totals(long collections, long collected, long uncollectable) implements GcStats {
        static final Totals NONE = new Totals(0, 0, 0);

        Totals plus(Totals more) {
            return new Totals(
                    collections + more.collections, collected + more.collected, uncollectable + more.uncollectable);
        }
    }

    synchronized void add(int generation, long collections, long collected, long uncollectable) {
        byGeneration[generation] = byGeneration[generation].plus(new Totals(collections, collected, uncollectable));
    }

    synchronized Totals of(int generation) {
        return byGeneration[generation];
    }

    public synchronized Totals all() {
        return byGeneration[0].plus(byGeneration[1]).plus(byGeneration[2]);
    }

    /** Returns false if it is there already, and then takes no count. */
    synchronized boolean addGarbage(@Stolen long object) {
        return garbage.add(object);
    }

    synchronized @Borrowed long[] garbage() {
        return garbage.stream().mapToLong(object -> object).toArray();
    }

    synchronized @Owned long[] takeGarbage() {
        long[] taken = garbage();
        garbage.clear();
        return taken;
    }
}
