package dev.unknot.bench;

import dev.unknot.rc.Mutator;
import java.lang.ref.Cleaner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A million objects with a finalizer each, from their making until the last finalizer has run. */
@BenchmarkMode(Mode.SingleShotTime)
@OperationsPerInvocation(Finalizers.OBJECTS)
public class Finalizers {
    static final int OBJECTS = 1_000_000;

    /** Whether each object is dropped alone, or in a cycle of two; and how many finalizers have run. */
    @State(Scope.Benchmark)
    public static class Work {
        @Param({"count", "cycles"})
        public String death = "";

        final AtomicLong finalized = new AtomicLong();

        long awaitAll() {
            for (long start = System.nanoTime(); finalized.get() < OBJECTS; ) {
                if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(30)) {
                    throw new IllegalStateException("Only " + finalized + " finalizers have run");
                }
                LockSupport.parkNanos(100_000);
            }
            return finalized.getAndSet(0);
        }
    }

    /** With the default policy and delivery. */
    @State(Scope.Thread)
    public static class Ours extends Fixture {
        final Mutator m = heap.mutator();

        @Setup
        public void declare(Work work) {
            heap.finalization().setFinalizer(pair, (mutator, object) -> work.finalized.incrementAndGet());
        }
    }

    /** One cleaner, with its thread. */
    @State(Scope.Thread)
    public static class Theirs {
        final Cleaner cleaner = Cleaner.create();
    }

    /** The JVM's pair. */
    static final class Pair {
        @Nullable
        Pair a;

        @Nullable
        Pair b;
    }

    @Benchmark
    public long unknot(Ours ours, Work work) {
        boolean cycles = work.death.equals("cycles");
        for (int i = 0; i < OBJECTS; i += cycles ? 2 : 1) {
            ours.m.release(cycles ? ours.ring(ours.m, 2) : ours.m.allocate(ours.pair));
        }
        ours.heap.gc().collect();
        return work.awaitAll();
    }

    /** One action serves all its objects, and one collection is asked for at the end. */
    @Benchmark
    public long cleaner(Theirs theirs, Work work) {
        boolean cycles = work.death.equals("cycles");
        Runnable action = work.finalized::incrementAndGet;
        for (int i = 0; i < OBJECTS; i += 2) {
            makeTwo(theirs.cleaner, action, cycles);
        }
        System.gc();
        return work.awaitAll();
    }

    private static void makeTwo(Cleaner cleaner, Runnable action, boolean cycle) {
        Pair first = new Pair();
        Pair second = new Pair();
        if (cycle) {
            first.a = second;
            second.a = first;
        }
        cleaner.register(first, action);
        cleaner.register(second, action);
    }
}
