package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Space;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** The workers that share one pass's pages and stripes. The leader is the first. */
final class Team {
    private final PassWorker[] workers;
    private final List<PassWorker> listed;
    private final Crew<PassWorker> crew;
    /** The next page to hand out. It orders nothing. */
    private final AtomicInteger cursor = new AtomicInteger();

    private int seats;
    private int generation;

    Team(Space space, Crew<PassWorker> crew, int size) {
        this.crew = crew;
        Stripes stripes = new Stripes(size == 1 ? 1 : Stripes.MAX);
        AtomicInteger busy = new AtomicInteger();
        workers = new PassWorker[size];
        Arrays.setAll(workers, i -> new PassWorker(new Census(space), stripes, busy));
        listed = List.of(workers);
    }

    int size() {
        return workers.length;
    }

    /** The scan may see the types differently. */
    void start(CollectionRun collection, long[] entries, Layout[] counting, Layout[] scanning, int threads) {
        seats = threads;
        generation = collection.generation;
        for (PassWorker worker : workers) {
            worker.counting.start(entries, counting, generation);
            worker.counting.candidates = 0;
            worker.counting.edgesVisited = 0;
            worker.scanning.start(entries, scanning, generation);
            worker.scanning.survivorAge = collection.survivorAge;
            worker.scanning.doomed = 0;
            worker.scanning.doomedFlags = 0;
        }
    }

    /** Has each page of the pass visited by one worker. */
    void step(Consumer<PassWorker> step) {
        cursor.set(0);
        for (PassWorker worker : workers) {
            worker.census.startShared(generation, cursor);
        }
        if (seats == 1) {
            step.accept(workers[0]);
        } else {
            crew.run(listed, seats, step);
        }
    }

    long candidates() {
        long sum = 0;
        for (PassWorker worker : workers) {
            sum += worker.counting.candidates;
        }
        return sum;
    }

    long edgesVisited() {
        long sum = 0;
        for (PassWorker worker : workers) {
            sum += worker.counting.edgesVisited;
        }
        return sum;
    }

    long doomed() {
        long sum = 0;
        for (PassWorker worker : workers) {
            sum += worker.scanning.doomed;
        }
        return sum;
    }

    long doomedFlags() {
        long flags = 0;
        for (PassWorker worker : workers) {
            flags |= worker.scanning.doomedFlags;
        }
        return flags;
    }
}
