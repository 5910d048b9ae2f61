package dev.unknot.collector.internal;

import dev.unknot.collector.Gc;
import dev.unknot.collector.Interlock;
import dev.unknot.collector.Policy;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.PageAudit;
import dev.unknot.heap.internal.Space;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Request;
import dev.unknot.rc.internal.Supervisor;
import dev.unknot.rc.internal.Trash;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;

/**
 * Runs collections, and everything else that needs a pause. One lock covers a collection from its pause to the end of
 * its freeing, so whoever holds that lock knows that no trash is on its way.
 */
public final class Collector implements Gc, Supervisor {
    public final World world;
    public final Mutators mutators;

    private final Space space;
    private final Triggers triggers;
    private final Census census;
    private final CyclePass pass;
    private final Generations generations;
    private final Trash trash;
    private final Room room;

    // Fair, so that a thread that collects in a loop cannot starve one that needs the heap to grow.
    private final ReentrantLock lock = new ReentrantLock(true);

    // Written under the lock; volatile so that statistics need not wait for it.
    private volatile long collections;
    private volatile long collectedObjects;
    private volatile long edgesVisited;

    public Collector(Space space, Policy policy, Interlock interlock) {
        this.space = space;
        world = new World(interlock, lock);
        mutators = new Mutators(space, world, this);
        triggers = new Triggers(policy, space.maxBytes);
        triggers.enabled(!space.types.countOnly);
        census = new Census(space);
        pass = new CyclePass(space, census);
        generations = new Generations(space, census);
        trash = new Trash(space.table);
        room = new Room(space, world, space.types.countOnly ? mutator -> {} : this::collectFully);
    }

    @Override
    public BoundMutator current() {
        return mutators.current();
    }

    @Override
    public void inPause(Runnable work) {
        try (World.Pause pause = world.stop()) {
            work.run();
        }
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
    public int reportingStep() {
        return triggers.reportingStep();
    }

    @Override
    public void report(int trackedObjects, long bytes) {
        triggers.report(trackedObjects, bytes);
    }

    @Override
    public void collectIfDue(BoundMutator mutator) {
        // If another thread has the lock, this one does better to go on, and answer that thread's pause.
        if (!triggers.isDue()) {
            return;
        }
        Headroom.require();
        if (lock.tryLock()) {
            try {
                if (triggers.isDue()) {
                    collect(triggers.dueGeneration(), mutator, true);
                }
            } finally {
                lock.unlock();
            }
        }
    }

    @Override
    public @Owned long makeRoomAndAllocate(BoundMutator mutator, Request request) {
        return locked(() -> room.allocate(mutator, request));
    }

    @Override
    public long collect() {
        return collect(Header.OLD);
    }

    @Override
    public long collect(int generation) {
        requireGeneration(generation);
        BoundMutator mutator = current();
        world.giveWay();
        lock();
        try {
            return generation == Header.OLD ? collectFully(mutator) : collect(generation, mutator, false);
        } finally {
            lock.unlock();
        }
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
        stopped(() -> {
            generations.freeze();
            triggers.frozen();
        });
    }

    @Override
    public void unfreeze() {
        stopped(() -> triggers.unfrozen(generations.unfreeze()));
    }

    @Override
    public long freezeCount() {
        world.giveWay();
        try (World.Pause pause = world.stop()) {
            return generations.size(Header.PERMANENT, false);
        }
    }

    @Override
    public @Owned long[] objects(int generation) {
        requireGeneration(generation);
        Owner lister = current().confinedTo;
        world.giveWay();
        try (World.Pause pause = world.stop()) {
            return generations.list(generation, lister);
        }
    }

    @Override
    public boolean isTracked(@Borrowed long ref) {
        return current().isTracked(ref);
    }

    public long trim() {
        world.giveWay();
        return locked(room::trim);
    }

    public void verify() {
        world.giveWay();
        try (World.Pause pause = world.stop()) {
            World.Totals totals = world.totals();
            PageAudit.check(space, totals.objects(), totals.bytes());
            EdgeAudit.check(space, census, pause);
        }
    }

    public void close() {
        lock();
        try {
            if (world.isUsable()) {
                mutators.releaseConstants();
            }
            if (!world.isClosed()) {
                try (World.Pause pause = world.stopEvenIfBroken()) {
                    world.close();
                    space.close();
                }
            }
        } finally {
            lock.unlock();
        }
    }

    public long collections() {
        return collections;
    }

    public long collectedObjects() {
        return collectedObjects;
    }

    public long edgesVisited() {
        return edgesVisited;
    }

    /**
     * A cycle that an untracked object holds looks live until that object dies. Each further pass gets one step down
     * the order of types, so their number bounds the passes.
     */
    private long collectFully(BoundMutator mutator) {
        long dead = 0;
        int passesLeft = space.types.hidingTypes();
        do {
            mutator.mayHaveUncoveredCycles = false;
            dead += collect(Header.OLD, mutator, false);
        } while (mutator.mayHaveUncoveredCycles && passesLeft-- > 0);
        return dead;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate")
    private long collect(int generation, BoundMutator mutator, boolean automatic) {
        long start = System.nanoTime();
        long usedBytes;
        try (World.Pause pause = world.stop()) {
            pass.prepare(generation, trash);
            pause.beginEdit();
            pass.run(trash);
            pause.endEdit();
            triggers.passed(generation, pass.survivors());
            usedBytes = world.usedBytes();
        }
        if (automatic && generation == Header.YOUNG) {
            triggers.adapt(start, System.nanoTime());
        }
        triggers.measured(generation, usedBytes - trash.free(mutator));
        collections++;
        collectedObjects += pass.dead();
        edgesVisited = pass.edgesVisited();
        return pass.dead();
    }

    @SuppressWarnings("LockNotBeforeTry")
    private void lock() {
        Headroom.require();
        Pinned.lock(lock);
    }

    private long locked(LongSupplier work) {
        lock();
        try {
            return work.getAsLong();
        } finally {
            lock.unlock();
        }
    }

    private void stopped(Runnable work) {
        world.giveWay();
        lock();
        try (World.Pause pause = world.stop()) {
            work.run();
        } finally {
            lock.unlock();
        }
    }

    private static int requireGeneration(int generation) {
        if (generation < Header.YOUNG || generation > Header.OLD) {
            throw new IllegalArgumentException("The generation must be 0, 1 or 2, not " + generation);
        }
        return generation;
    }
}
