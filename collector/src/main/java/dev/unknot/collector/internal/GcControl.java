package dev.unknot.collector.internal;

import dev.unknot.collector.Gc;
import dev.unknot.collector.GcDebug;
import dev.unknot.collector.GcListener;
import dev.unknot.collector.GcStats;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.rc.internal.BoundMutator;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/** The collector as users know it: settings, listings, and the way to ask for a collection. */
public final class GcControl implements Gc {
    public final Collector collector;

    private final World world;
    private final Triggers triggers;
    private final Ledger ledger;
    private final Generations generations;

    public GcControl(Collector collector) {
        this.collector = collector;
        world = collector.world;
        triggers = collector.triggers;
        ledger = collector.ledger;
        generations = new Generations(collector.space, collector.census);
    }

    @Override
    public long collect() {
        return collect(Header.OLD);
    }

    @Override
    public long collect(int generation) {
        return collector.collectOnRequest(requireGeneration(generation));
    }

    @Override
    public void enable() {
        triggers.enabled(true);
    }

    @Override
    public void disable() {
        triggers.enabled(false);
    }

    @Override
    public boolean isEnabled() {
        return triggers.enabled();
    }

    @Override
    public int threshold(int generation) {
        return triggers.threshold(requireGeneration(generation));
    }

    @Override
    public void setThresholds(int young, int middle, int old) {
        triggers.thresholds(young, middle, old);
    }

    @Override
    public long count(int generation) {
        return triggers.count(requireGeneration(generation), world.totals().unreported());
    }

    @Override
    public void freeze() {
        collector.exclusively(() -> {
            generations.freeze();
            triggers.frozen();
        });
    }

    @Override
    public void unfreeze() {
        collector.exclusively(() -> triggers.unfrozen(generations.unfreeze()));
    }

    @Override
    public long freezeCount() {
        world.giveWay();
        try (World.Pause pause = world.stop()) {
            return generations.size(Header.PERMANENT);
        }
    }

    @Override
    public @Owned long[] objects() {
        return list(listings -> listings.generations(Header.YOUNG, Header.OLD));
    }

    @Override
    public @Owned long[] objects(int generation) {
        requireGeneration(generation);
        return list(listings -> listings.generations(generation, generation));
    }

    /** Frozen and untracked ones too. */
    public @Owned long[] allObjects() {
        return list(listings -> listings.generations(Header.YOUNG, Header.UNTRACKED));
    }

    @Override
    public @Owned long[] referrers(@Borrowed long object) {
        collector.current().metaOf(object);
        return list(listings -> listings.referrers(object));
    }

    @Override
    public @Owned long[] referents(@Borrowed long object) {
        collector.current().metaOf(object);
        return list(listings -> listings.referents(object));
    }

    @Override
    public boolean isTracked(@Borrowed long ref) {
        return Refs.isObject(ref) && !Header.hasAge(collector.current().metaOf(ref), Header.only(Header.UNTRACKED));
    }

    @Override
    public boolean isFinalized(@Borrowed long ref) {
        return Refs.isObject(ref) && (collector.current().metaOf(ref) & Header.FINALIZED) != 0;
    }

    @Override
    public @Owned long[] garbage() {
        return list(listings -> listings.retained(ledger.garbage()));
    }

    @Override
    public void clearGarbage() {
        BoundMutator m = collector.current();
        long[] garbage = ledger.takeGarbage();
        m.releaseAll(garbage, garbage.length);
    }

    @Override
    public GcStats stats(int generation) {
        return ledger.of(requireGeneration(generation));
    }

    @Override
    public void addListener(GcListener listener) {
        ledger.listeners.add(Objects.requireNonNull(listener, "listener"));
    }

    @Override
    public boolean removeListener(GcListener listener) {
        return ledger.listeners.remove(listener);
    }

    @Override
    public Set<GcDebug> debugFlags() {
        return ledger.debug;
    }

    @Override
    public void setDebugFlags(Set<GcDebug> flags) {
        ledger.debug = Set.copyOf(flags);
    }

    /**
     * Under the collector's lock too: until a collection has freed its trash, what only that holds is still counted,
     * and weak references to some of it may have been cleared.
     */
    private @Owned long[] list(Function<Listings, long[]> listing) {
        Listings listings = new Listings(collector.space, collector.census, collector.current());
        long[][] result = new long[1][];
        collector.exclusively(() -> result[0] = listing.apply(listings));
        return result[0];
    }

    private static int requireGeneration(int generation) {
        if (generation < Header.YOUNG || generation > Header.OLD) {
            throw new IllegalArgumentException("The generation must be 0, 1 or 2, not " + generation);
        }
        return generation;
    }
}
