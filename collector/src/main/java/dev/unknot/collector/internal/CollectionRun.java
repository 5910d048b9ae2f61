package dev.unknot.collector.internal;

import dev.unknot.collector.GcDebug;
import dev.unknot.collector.GcListener;
import dev.unknot.finalization.internal.Finalizers;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.agrona.collections.LongArrayList;

/**
 * One collection. Its first pause fills it in; as an errand it then runs the finalizers, has their objects counted
 * again, and reports. One thread has it at a time.
 */
final class CollectionRun extends Errand {
    static final long[] NONE = {};

    /** Each round runs one ordered finalizer of each dead cycle. The rest wait for a later collection. */
    private static final int MAX_ORDERED_ROUNDS = 64;

    final int generation;
    final int survivorAge;
    /** Trash that standard finalizers can reach. */
    @Owned
    long[] held = NONE;
    /** The held of the round before that its recount did not kill. */
    @Owned
    long[] outlived = NONE;
    /** Those of the held that have a finalizer. */
    @Borrowed
    long[] finalizable = NONE;
    /** The objects whose ordered finalizers are next. */
    @Owned
    long[] picked = NONE;
    /** What those reach. It has no counts from here, so that a chain can die in order, by count. */
    @Borrowed
    long[] watched = NONE;
    /** What legacy finalizers reach, which may yet die by count. */
    final LongArrayList spared = new LongArrayList(0, Refs.NULL);
    /** The held that users count as objects. */
    long awaiting;

    private final Collector collector;
    private final Set<GcDebug> debug;
    private final List<GcListener> listeners;
    private final List<String> log = new ArrayList<>();
    private final long start = System.nanoTime();
    private long collected;
    private long uncollectable;
    private long recorded;
    private long weight;

    CollectionRun(Collector collector, int generation) {
        this.collector = collector;
        this.generation = generation;
        survivorAge = Math.min(generation + 1, Header.OLD);
        debug = collector.ledger.debug;
        listeners = collector.ledger.listeners.isEmpty() || collector.ledger.telling.get() != null
                ? List.of()
                : List.copyOf(collector.ledger.listeners);
    }

    boolean debugs(GcDebug flag) {
        return debug.contains(flag);
    }

    /** Whether the pass must list its trash, even if none of that has a hook. */
    boolean wantsEachObject() {
        return debugs(GcDebug.COLLECTABLE) || debugs(GcDebug.SAVE_ALL);
    }

    boolean hasListeners() {
        return !listeners.isEmpty();
    }

    void foundDead(long objects) {
        collected += objects;
    }

    void foundDead(@Borrowed long object, Layout layout) {
        collected++;
        if (debugs(GcDebug.COLLECTABLE)) {
            log.add("collectable " + describe(object, layout.name()));
        }
    }

    void save(@Stolen long object) {
        collector.ledger.addGarbage(object);
    }

    /** After each pause. */
    void record(int collections) {
        collector.ledger.add(generation, collections, collected - recorded, 0);
        recorded = collected;
        weight = weight != 0 ? weight : Math.max(1, finalizable.length + picked.length);
    }

    /** So far. Trash that still awaits finalizers counts as dead. */
    long result() {
        return collected + uncollectable + awaiting + spared.size();
    }

    boolean isUnfinished() {
        return isUserCode() || !spared.isEmpty();
    }

    /** Tells the listeners of the start. */
    Errand announcement() {
        return new Errand() {
            @Override
            public void run(BoundMutator m) {
                tell(m, listener -> listener.started(m.usable(), generation));
            }
        };
    }

    @Override
    public boolean isUserCode() {
        return held.length > 0 || picked.length > 0 || hasListeners() || !debug.isEmpty();
    }

    @Override
    public long weight() {
        return weight;
    }

    @Override
    public void run(BoundMutator m) {
        for (int round = 1; held.length > 0 || picked.length > 0; round++) {
            runFinalizers(m);
            if (round >= MAX_ORDERED_ROUNDS || Arrays.stream(watched).noneMatch(m.usable()::isLive)) {
                watched = NONE;
            }
            if (held.length == 0 && watched.length == 0) {
                break;
            }

            m.runErrands(collector.recount(this, m.usable()));
            for (long object : outlived) {
                m.usable().discardQuietly(object);
            }
            m.runErrands(m.usable().takeErrands());
        }
        listUncollectable(m.usable());
        report(m);
    }

    private void runFinalizers(BoundMutator m) {
        Finalizers finalizers = collector.finalizers;
        for (long object : finalizable) {
            finalizers.runIfPending(m.usable(), object, Header.ORDERED | Header.LEGACY);
        }
        for (long object : picked) {
            finalizers.runIfPending(m.usable(), object, 0);
            m.usable().discardQuietly(object);
            m.runErrands(m.usable().takeErrands());
        }
        finalizable = NONE;
        picked = NONE;
        // What finalizers left for later must not count as an owner of the trash.
        m.runErrands(m.usable().takeErrands());
    }

    private void listUncollectable(BoundMutator m) {
        for (int i = 0; i < spared.size(); i++) {
            long object = spared.getLong(i);
            if (!m.tryRetain(object)) {
                continue;
            }
            uncollectable++;
            long meta = m.metaOf(object);
            if (debugs(GcDebug.UNCOLLECTABLE)) {
                log.add("uncollectable " + describe(object, collector.space.types.nameOf(Header.type(meta))));
            }
            boolean listed =
                    (meta & Header.LEGACY) != 0 || (debugs(GcDebug.SAVE_ALL) && !Types.isHidden(Header.type(meta)));
            if (!listed || !collector.ledger.addGarbage(object)) {
                m.discardQuietly(object);
            }
        }
        spared.clear();
        collector.ledger.add(generation, 0, 0, uncollectable);
    }

    private void report(BoundMutator m) {
        if (debugs(GcDebug.STATS)) {
            log.add("generation " + generation + ": " + collected + " collected, " + uncollectable + " uncollectable, "
                    + (System.nanoTime() - start) / 1000 + " us");
        }
        log.forEach(line -> System.getLogger("dev.unknot.gc").log(System.Logger.Level.INFO, line));
        tell(m, listener -> listener.stopped(m.usable(), generation, new Ledger.Totals(1, collected, uncollectable)));
    }

    private void tell(BoundMutator m, Consumer<GcListener> news) {
        for (GcListener listener : listeners) {
            GcListener outer = collector.ledger.telling.get();
            collector.ledger.telling.set(listener);
            try {
                news.accept(listener);
            } catch (Throwable e) {
                m.failed(e);
            } finally {
                collector.ledger.telling.set(outer);
            }
        }
    }

    private static String describe(@Borrowed long object, String type) {
        return type + "@0x" + Long.toHexString(object);
    }
}
