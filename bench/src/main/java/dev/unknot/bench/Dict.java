package dev.unknot.bench;

import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Dicts;
import dev.unknot.rc.Mutator;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;

/** Two threads use one map of a million integers, at random: nine reads, then one write of a new value. */
@Threads(2)
@OperationsPerInvocation(Dict.READS + 1)
public class Dict {
    static final int READS = 9;

    private static final int KEYS = 1_000_000;

    /** The dict. */
    @State(Scope.Benchmark)
    public static class Ours extends Fixture {
        private @Owned long dict;

        @Setup
        public void fill() {
            try (Mutator m = heap.mutator()) {
                dict = m.allocate(heap.dictType("Numbers"));
                for (long key = 0; key < KEYS; key++) {
                    m.dicts().put(dict, Refs.immediate(key), Refs.immediate(key));
                }
            }
        }
    }

    /** The peer, sized in advance, and compacted once full. */
    @State(Scope.Benchmark)
    public static class Theirs {
        final ConcurrentHashMap<Long, Long> map = new ConcurrentHashMap<>(KEYS);

        @Setup
        public void fill() {
            for (long key = 0; key < KEYS; key++) {
                map.put(key, key);
            }
            System.gc();
        }
    }

    /** A thread's random keys. */
    @State(Scope.Thread)
    public static class Draws {
        private long state = ThreadLocalRandom.current().nextLong();

        long next() {
            state = state * 6364136223846793005L + 1442695040888963407L;
            return ((state >>> 32) * KEYS) >>> 32;
        }
    }

    /** A thread's mutator. */
    @State(Scope.Thread)
    public static class Worker {
        private @Nullable Mutator mutator;

        @Setup(Level.Iteration)
        public void open(Ours ours) {
            mutator = ours.heap.mutator();
        }
    }

    @Benchmark
    public long unknot(Ours ours, Worker worker, Draws draws) {
        Dicts dicts = Objects.requireNonNull(worker.mutator).dicts();
        long sum = 0;
        for (int i = 0; i < READS; i++) {
            sum += Refs.immediateValue(dicts.get(ours.dict, Refs.immediate(draws.next())));
        }
        dicts.put(ours.dict, Refs.immediate(draws.next()), Refs.immediate(draws.next()));
        return sum;
    }

    @Benchmark
    public long concurrentHashMap(Theirs theirs, Draws draws) {
        long sum = 0;
        for (int i = 0; i < READS; i++) {
            sum += Objects.requireNonNull(theirs.map.get(draws.next()));
        }
        theirs.map.put(draws.next(), draws.next());
        return sum;
    }
}
