package dev.unknot.stress.soak;

import dev.unknot.Heap;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Mutator;
import dev.unknot.weak.WeakCallback;
import dev.unknot.weak.WeakCollections;
import dev.unknot.weak.WeakRefs;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/**
 * The soak's finalizers, destructors and weak references. Each checks what it is shown, and counts itself, so that one
 * that ran twice or never shows at the end.
 */
final class DeathSteps {
    private final Heap heap;
    private final Shapes shapes;
    private final WeakRefs weakRefs;
    private final WeakCollections collections;
    private final @Borrowed long roots;
    private final @Borrowed long set;
    private final @Borrowed long valueMap;
    private final @Borrowed long keyMap;
    private final AtomicLong pendingFinalizers = new AtomicLong();
    private final AtomicLong finalized = new AtomicLong();
    private volatile boolean reviving = true;

    DeathSteps(Heap heap, Shapes shapes, Mutator m, @Borrowed long roots) {
        this.heap = heap;
        this.shapes = shapes;
        this.roots = roots;
        weakRefs = heap.weakRefs();
        collections = heap.weakCollections();
        set = collections.newSet(m);
        valueMap = collections.newValueMap(m);
        keyMap = collections.newKeyMap(m);
    }

    /** Does one random thing with two references, and returns one that came of it, or null. */
    @Owned
    long step(Mutator m, SplittableRandom random, @Borrowed long held, @Borrowed long other) {
        if (!Refs.isObject(held)) {
            return collections.get(m, valueMap, Refs.immediate(random.nextInt(64)));
        }
        ManagedType type = m.typeOf(held);
        if (type.equals(ValueType.WEAK_REF) || type.equals(ValueType.WEAK_PROXY)) {
            return weakRefs.follow(m, held);
        }
        if (!type.equals(shapes.node) && !type.equals(shapes.leaf)) {
            return Refs.NULL;
        }
        switch (random.nextInt(10)) {
            case 0 -> {
                return random.nextBoolean() ? weakRefs.newRef(m, held) : weakRefs.newProxy(m, held);
            }
            case 1, 2 -> {
                return weakRefs.newRef(m, held, newCallback(), other);
            }
            case 3 -> {
                return collections.getOrPut(m, valueMap, Refs.immediate(random.nextInt(64)), held);
            }
            case 4 -> {
                return collections.get(m, keyMap, held);
            }
            case 5 -> collections.put(m, keyMap, held, other == Refs.NULL ? held : other);
            case 6 -> collections.add(m, set, held);
            default -> register(m, random, held);
        }
        return Refs.NULL;
    }

    /** Breaks the hold of legacy finalizers on their cycles. */
    void emptyGarbage(Mutator m) {
        for (long object : heap.gc().garbage()) {
            if (heap.finalization().cancel(m, object)) {
                pendingFinalizers.decrementAndGet();
            }
            m.release(object);
        }
        heap.gc().clearGarbage();
    }

    /** Stops revivals, then collects until nothing more dies. */
    void settle(Mutator m, Duration patience) throws InterruptedException, TimeoutException {
        reviving = false;
        long before;
        do {
            before = progress();
            if (!heap.finalization().awaitDelivery(patience)) {
                throw new TimeoutException();
            }
            heap.finalization().drain();
            heap.gc().collect();
            emptyGarbage(m);
        } while (progress() != before || heap.stats().deliveryBacklog() > 0);
    }

    /** Once settled: gives the counts that the weak collections own, and returns the objects that they consist of. */
    long forEachEdge(Mutator m, LongConsumer edges) {
        collections.forEach(m, keyMap, (key, value) -> edges.accept(value));
        return LongStream.of(set, valueMap, keyMap)
                .map(collection -> 1 + collections.size(m, collection))
                .sum();
    }

    /** Once all else is dropped. */
    void requireAllRanAndDrop(Mutator m) {
        LongStream.of(set, valueMap, keyMap).forEach(collection -> {
            Shapes.require(collections.size(m, collection) == 0, collection, "has outlived its members with entries");
            m.release(collection);
        });
        if (pendingFinalizers.get() != 0 || shapes.leavesLeft.get() != 0) {
            throw new IllegalStateException(
                    pendingFinalizers + " finalizers and " + shapes.leavesLeft + " destructors never ran");
        }
    }

    long finalized() {
        return finalized.get();
    }

    private long progress() {
        return finalized.get() - heap.stats().liveObjects() - pendingFinalizers.get();
    }

    private WeakCallback newCallback() {
        AtomicBoolean ran = new AtomicBoolean();
        return (m, weak, context) -> {
            Shapes.require(!ran.getAndSet(true), weak, "had its callback twice");
            Shapes.require(weakRefs.follow(m, weak) == Refs.NULL, weak, "was not cleared before its callback");
            if (Refs.isObject(context)) {
                shapes.check(m, context);
            }
        };
    }

    private void register(Mutator m, SplittableRandom random, @Borrowed long object) {
        int choice = random.nextInt(40);
        Finalizer.Kind kind =
                choice == 0 ? Finalizer.Kind.LEGACY : choice < 10 ? Finalizer.Kind.ORDERED : Finalizer.Kind.STANDARD;
        int revivalRoot = random.nextInt(8 * Soak.ROOTS);
        AtomicBoolean ran = new AtomicBoolean();
        try {
            heap.finalization().register(m, object, kind, (mine, self) -> {
                Shapes.require(!ran.getAndSet(true), self, "was finalized twice");
                finalized.incrementAndGet();
                pendingFinalizers.decrementAndGet();
                shapes.checkWithNeighbours(mine, self);
                if (revivalRoot < Soak.ROOTS && reviving) {
                    mine.set(roots, revivalRoot, self);
                }
            });
            pendingFinalizers.incrementAndGet();
        } catch (IllegalStateException hasOrHadOne) {
            if (!String.valueOf(hasOrHadOne.getMessage()).contains("finalize")) {
                throw hasOrHadOne;
            }
        }
    }
}
