package dev.unknot.stress.soak;

import dev.unknot.Heap;
import dev.unknot.HeapBuilder;
import dev.unknot.HeapStats;
import dev.unknot.collector.Gc;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.agrona.collections.LongArrayList;
import org.jctools.queues.varhandle.MpmcVarHandleArrayQueue;

/** One heap under load: workers, a thread that never stops collecting, and a reckoning at the end. */
final class Soak {
    static final int ROOTS = 512;

    private static final int BALLAST_PAGES = 200;
    private static final int BALLAST_LENGTH = 4100;
    private static final Duration HANG = Duration.ofSeconds(60);

    private final Heap heap;
    private final Shapes shapes;
    private final SplittableRandom random;
    private final Queue<Long> mailbox = new MpmcVarHandleArrayQueue<>(256);
    private volatile boolean done;

    private Soak(Heap heap, long seed) {
        this.heap = heap;
        shapes = new Shapes(heap);
        random = new SplittableRandom(seed);
    }

    /** Returns a line of figures, or throws at the first fault. In a large heap, threads share the full passes. */
    static String run(HeapBuilder settings, boolean large, int threads, Duration time, long seed)
            throws InterruptedException, ExecutionException, TimeoutException {
        // Not closed after a fault: closing would wait for a thread that hangs.
        Queue<Throwable> faults = new ConcurrentLinkedQueue<>();
        Heap heap = settings.errorHandler(faults::add).build();
        String figures = new Soak(heap, seed).run(large, threads, time);
        if (!faults.isEmpty()) {
            throw new ExecutionException(faults.peek());
        }
        heap.close();
        return figures;
    }

    private String run(boolean large, int threads, Duration time)
            throws InterruptedException, ExecutionException, TimeoutException {
        Mutator m = heap.mutator();
        long roots = m.allocate(shapes.array, ROOTS);
        long ballast = large ? ballast(m) : Refs.NULL;
        DeathSteps deaths = new DeathSteps(heap, shapes, m, roots);
        BridgeSteps bridged = new BridgeSteps(heap, shapes, m);
        List<Worker> workers = Stream.generate(
                        () -> new Worker(heap, shapes, deaths, bridged, roots, mailbox, random.split()))
                .limit(threads)
                .toList();
        long end = System.nanoTime() + time.toNanos();
        BooleanSupplier over = () -> done || System.nanoTime() - end > 0;
        List<Future<Long>> running = new ArrayList<>();
        workers.forEach(worker -> running.add(start(() -> worker.runUntil(over))));
        running.add(start(() -> disturbUntil(over, deaths)));

        long steps = 0;
        for (Future<Long> thread : running) {
            steps += thread.get(end - System.nanoTime() + HANG.toNanos(), TimeUnit.NANOSECONDS);
        }
        heap.gc().unfreeze();
        m.release(ballast);
        bridged.dropAll(heap, m);
        deaths.settle(m, HANG);

        LongArrayList owned = new LongArrayList();
        workers.forEach(worker -> worker.holdings().forEach(owned::addLong));
        owned.addAll(mailbox);
        for (int root = 0; root < ROOTS; root++) {
            owned.addLong(m.swap(roots, root, Refs.NULL));
        }
        m.release(roots);
        reckon(m, owned, deaths);
        HeapStats stats = heap.stats();
        return steps + " steps, " + stats.collections() + " collections, " + stats.collectedObjects()
                + " objects in dead cycles, " + deaths.finalized() + " finalized, live at end: " + stats.liveObjects();
    }

    /** A chain of arrays with a page each. The newest is the root, so a pass dooms the rest and then rescues them. */
    private @Owned long ballast(Mutator m) {
        long chain = Refs.NULL;
        for (int i = 0; i < BALLAST_PAGES; i++) {
            long link = m.allocate(shapes.array, BALLAST_LENGTH);
            m.setStolen(link, 0, chain);
            chain = link;
        }
        return chain;
    }

    private Future<Long> start(Callable<Long> work) {
        FutureTask<Long> task = new FutureTask<>(() -> {
            try {
                return work.call();
            } finally {
                done = true;
            }
        });
        Thread thread = new Thread(task, "soak");
        thread.setDaemon(true);
        thread.start();
        return task;
    }

    private long disturbUntil(BooleanSupplier over, DeathSteps deaths) {
        Gc gc = heap.gc();
        long steps = 0;
        try (Mutator m = heap.mutator()) {
            for (; !over.getAsBoolean(); steps++) {
                switch (random.nextInt(100)) {
                    case 0 -> heap.verify();
                    case 1 -> heap.trim();
                    case 2 -> gc.freeze();
                    case 3, 4, 5 -> gc.unfreeze();
                    case 6, 7 -> Arrays.stream(gc.objects(random.nextInt(3))).forEach(m::release);
                    case 10, 11, 12 -> System.gc();
                    case 8, 9 -> deaths.emptyGarbage(m);
                    default -> gc.collect(random.nextInt(3));
                }
            }
        }
        return steps;
    }

    /** Exactly what is reachable is live, each count equals its owners, and dropping the owners leaves nothing. */
    private void reckon(Mutator m, LongArrayList owned, DeathSteps deaths)
            throws InterruptedException, TimeoutException {
        Map<Long, Long> owners = new HashMap<>();
        Deque<Long> edges = new ArrayDeque<>(owned);
        long weakParts = deaths.forEachEdge(m, edges::push);
        while (!edges.isEmpty()) {
            long ref = edges.pop();
            if (Refs.isObject(ref) && owners.merge(ref, 1L, Long::sum) == 1) {
                shapes.check(m, ref);
                shapes.forEachEdge(m, ref, edges::push);
            }
        }
        owners.forEach((ref, count) -> Shapes.require(m.count(ref) == count, ref, "should have a count of " + count));
        requireLive(owners.size() + weakParts);
        owned.forEachLong(m::release);
        deaths.settle(m, HANG);
        deaths.requireAllRanAndDrop(m);
        requireLive(0);
    }

    private void requireLive(long expected) {
        heap.verify();
        if (heap.stats().liveObjects() != expected) {
            throw new IllegalStateException("Expected " + expected + " live objects, but " + heap.stats());
        }
    }
}
