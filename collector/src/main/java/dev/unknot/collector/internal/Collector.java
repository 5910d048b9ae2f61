package dev.unknot.collector.internal;

import dev.unknot.finalization.Delivery;
import dev.unknot.finalization.internal.Courier;
import dev.unknot.finalization.internal.Finalizers;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.PageAudit;
import dev.unknot.heap.internal.Space;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;
import dev.unknot.rc.internal.Hooks;
import dev.unknot.rc.internal.Request;
import dev.unknot.rc.internal.Supervisor;
import dev.unknot.rc.internal.Tracer;
import dev.unknot.rc.internal.Trash;
import dev.unknot.weak.internal.WeakOps;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs collections, and serves the mutators. One lock covers a pass from its pause to the end of its freeing, so
 * whoever holds that lock knows that no trash is on its way. User code runs only after the unlock.
 */
public final class Collector implements Supervisor {
    public final World world;
    public final Mutators mutators;
    public final Ledger ledger = new Ledger();
    public final Courier courier;
    public final Finalizers finalizers;
    public final WeakOps weakRefs;

    final Space space;
    final Triggers triggers;
    final Census census;

    private final Settings settings;
    private final Deaths deaths;
    private final Crew<PassWorker> crew;
    private final CyclePass pass;
    private final Trash trash;
    private final Relief relief;

    // Fair, so that a thread that collects in a loop cannot starve one that needs the heap to grow.
    private final ReentrantLock lock = new ReentrantLock(true);
    /** Set while listeners hear of an automatic collection that is still due, so that their allocations start none. */
    private final AtomicBoolean announcing = new AtomicBoolean();
    /** Written under the lock; volatile so that statistics need not wait for it. */
    private volatile long edgesVisited;

    public Collector(Space space, Settings settings) {
        this.space = space;
        this.settings = settings;
        world = new World(settings.interlock(), lock, settings.monitor());
        mutators = new Mutators(space, world, this);
        triggers = new Triggers(settings.policy(), space.maxBytes, settings.collectsAlways());
        triggers.enabled(!space.types.countOnly);
        courier = new Courier(this, settings::deliveryFor);
        finalizers = new Finalizers(space.types, courier);
        weakRefs = new WeakOps(space.types);
        deaths = new Deaths(finalizers, weakRefs.lists);
        census = new Census(space);
        crew = new Crew<>(settings.collectorThreads());
        pass = new CyclePass(space, census, deaths, crew);
        trash = new Trash(space);
        relief = new Relief(this, settings.monitor());
    }

    @Override
    public BoundMutator current() {
        return mutators.current();
    }

    @Override
    public void admit(BoundMutator mutator) {
        world.admit(mutator);
    }

    @Override
    public boolean isClosed() {
        return !world.isUsable();
    }

    @Override
    public void inPause(Runnable work) {
        try (World.Pause pause = world.stop()) {
            work.run();
        }
    }

    @Override
    public Hooks hooks() {
        return deaths;
    }

    @Override
    public @Nullable Tracer tracer() {
        return settings.tracer();
    }

    @Override
    public boolean collectsAlways() {
        return settings.collectsAlways();
    }

    @Override
    public void deliverAfterRelease(BoundMutator mutator) {
        courier.dispatch(mutator, mutator.takeErrands(), Delivery.Cause.RELEASE);
    }

    @Override
    public void failed(Throwable e) {
        try {
            settings.errorHandler().onError(e);
        } catch (Throwable another) {
            Settings.log(another);
        }
    }

    @Override
    public int reportingStep() {
        return triggers.reportingStep();
    }

    @Override
    public void report(int trackedObjects, long bytes) {
        triggers.report(trackedObjects, bytes);
    }

    @Override
    public void collectIfDue(BoundMutator mutator) {
        if (!triggers.isDue() || announcing.get()) {
            return;
        }
        Headroom.requireAmple();
        // If another thread has the lock, this one does better to go on, and answer that thread's pause.
        if (!lock.tryLock()) {
            return;
        }
        CollectionRun collection;
        Errand errands = null;
        boolean announceFirst;
        try {
            if (!triggers.isDue()) {
                return;
            }
            collection = new CollectionRun(this, triggers.dueGeneration());
            announceFirst = collection.hasListeners()
                    && courier.deliveryFor(Delivery.Cause.AUTOMATIC_COLLECTION) == Delivery.INLINE;
            if (!announceFirst) {
                errands = errandsOf(mutator, () -> announceAndCollect(collection, mutator, true));
            } else if (announcing.getAndSet(true)) {
                return;
            }
        } finally {
            lock.unlock();
        }
        if (announceFirst) {
            try {
                mutator.runErrands(collection.announcement());
            } finally {
                announcing.set(false);
            }
            BoundMutator collecting = mutator.usable();
            errands = errandsOf(collecting, () -> collect(collection, collecting, true));
        }
        dispatch(mutator.usable(), errands, Delivery.Cause.AUTOMATIC_COLLECTION);
    }

    @Override
    public @Owned long makeRoomAndAllocate(BoundMutator mutator, Request request) {
        return relief.allocate(mutator, request);
    }

    public long trim() {
        world.giveWay();
        lock();
        try {
            return relief.room.trim();
        } finally {
            lock.unlock();
        }
    }

    public void verify() {
        world.giveWay();
        try (World.Pause pause = world.stop()) {
            World.Totals totals = world.totals();
            PageAudit.check(space, totals.objects(), totals.bytes());
            EdgeAudit.check(space, census, mutators.constants(), pause);
        }
    }

    /** World stopped: the counts that the heap itself owns, once each. */
    public @Borrowed LongStream ownCounts() {
        return Stream.of(
                        Arrays.stream(mutators.constants()),
                        Arrays.stream(ledger.garbage()),
                        weakRefs.cleanups.counts())
                .flatMapToLong(counts -> counts);
    }

    /** Before each link is made. */
    public void link(Foreign bridge) {
        if (deaths.foreign == null) {
            deaths.foreign = bridge;
        }
    }

    public @Nullable Foreign foreign() {
        return deaths.foreign;
    }

    public long edgesVisited() {
        return edgesVisited;
    }

    /**
     * A cycle that an untracked object holds looks live until that object dies. Each further full pass gets one step
     * down the order of types, so their number bounds the passes.
     */
    long collectOnRequest(int generation) {
        Headroom.requireAmple();
        long dead = 0;
        int passesLeft = generation == Header.OLD ? space.types.hidingTypes() : 0;
        BoundMutator mutator;
        do {
            CollectionRun collection = new CollectionRun(this, generation);
            if (collection.hasListeners()) {
                courier.dispatch(current(), collection.announcement(), Delivery.Cause.EXPLICIT_COLLECTION);
            }
            BoundMutator collecting = current();
            mutator = collecting;
            collecting.mayHaveUncoveredCycles = false;
            world.giveWay();
            Errand errands = errandsOf(collecting, () -> collect(collection, collecting, false));
            long found = collection.result();
            boolean staysHere = courier.deliveryFor(Delivery.Cause.EXPLICIT_COLLECTION) == Delivery.INLINE
                    || !collection.isUserCode();
            dispatch(collecting, errands, Delivery.Cause.EXPLICIT_COLLECTION);
            dead += staysHere ? collection.result() : found;
        } while (mutator.mayHaveUncoveredCycles && passesLeft-- > 0);
        return dead;
    }

    /** The pause after finalizers have run. Returns the errands that it leaves. */
    @Nullable
    Errand recount(CollectionRun collection, BoundMutator mutator) {
        return errandsOf(mutator, () -> {
            try (World.Pause pause = world.stop()) {
                pass.runAgain(collection, mutator, trash, pause);
            }
            freeTrash(mutator);
            collection.record(0);
        });
    }

    /** Runs work in a pause, with no collection under way. */
    public void exclusively(Runnable work) {
        world.giveWay();
        lock();
        try {
            inPause(work);
        } finally {
            lock.unlock();
        }
    }

    void shutMutatorsOut() {
        lock();
        try (World.Pause pause = world.stopEvenIfBroken()) {
            world.close();
            crew.dismiss();
        } finally {
            lock.unlock();
        }
    }

    void announceAndCollect(CollectionRun collection, BoundMutator mutator, boolean automatic) {
        mutator.defer(collection.hasListeners() ? collection.announcement() : null);
        collect(collection, mutator, automatic);
    }

    /** Under the lock. Callbacks become errands first, so they run before the finalizers. */
    private void collect(CollectionRun collection, BoundMutator mutator, boolean automatic) {
        int generation = collection.generation;
        long start = System.nanoTime();
        Monitor.Span span = settings.monitor().collection(generation, automatic);
        long usedBytes;
        try (World.Pause pause = world.stop()) {
            pass.run(collection, mutator, trash, pause);
            triggers.passed(generation, pass.survivors());
            usedBytes = world.usedBytes();
        }
        if (automatic && generation == Header.YOUNG) {
            triggers.adapt(start, System.nanoTime());
        }
        triggers.measured(generation, usedBytes - freeTrash(mutator));
        edgesVisited = pass.edgesVisited();
        collection.record(1);
        span.end(collection.result(), pass.survivors());
        mutator.defer(collection.isUnfinished() ? collection : null);
        Foreign foreign = deaths.foreign;
        if (foreign != null && generation == Header.OLD) {
            foreign.afterFullCollection();
        }
    }

    /** Trash is freed in no set order, and the finalizers of what dies with it must not depend on that. */
    private long freeTrash(BoundMutator mutator) {
        long bytes = trash.free(mutator);
        mutator.orderFinalizations(objects -> {
            mutator.enter();
            try {
                return finalizers.oldestFirst(mutator, objects);
            } finally {
                mutator.stepOut();
            }
        });
        return bytes;
    }

    void dispatch(BoundMutator mutator, @Nullable Errand errands, Delivery.Cause cause) {
        courier.dispatch(mutator, errands, cause);
        settings.monitor().afterCollections();
    }

    /** Runs work under the lock, and takes the errands that it leaves, apart from any that the mutator had before. */
    @Nullable
    Errand errandsOf(BoundMutator mutator, Runnable work) {
        lock();
        Errand earlier = mutator.takeErrands();
        try {
            work.run();
            return mutator.takeErrands();
        } finally {
            lock.unlock();
            mutator.defer(earlier);
        }
    }

    @SuppressWarnings("LockNotBeforeTry")
    private void lock() {
        if (!lock.isHeldByCurrentThread()) {
            Headroom.require();
        }
        Pinned.lock(lock);
    }
}
