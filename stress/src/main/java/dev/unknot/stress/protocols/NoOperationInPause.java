package dev.unknot.stress.protocols;

import dev.unknot.collector.Interlock;
import dev.unknot.collector.Policy;
import dev.unknot.collector.internal.Collector;
import dev.unknot.collector.internal.Settings;
import dev.unknot.collector.internal.World;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Space;
import dev.unknot.internal.JvmMonitor;
import dev.unknot.rc.Mutator;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.Z_Result;

/** One thread keeps writing a field, with silences of all lengths. Another watches that field through a pause. */
public final class NoOperationInPause {
    private NoOperationInPause() {}

    /** The real gate and the real world, with a window on raw memory. */
    private static final class Bench {
        final Space space = new Space(64L << 20, false, null);
        final Collector collector;
        final ObjectType type = space.types.objectType("Cell").int64("value").build();
        final LongField value = type.longField("value");

        Bench(Interlock interlock) {
            collector = new Collector(
                    space,
                    new Settings(
                            Policy.ADAPTIVE,
                            interlock,
                            Map.of(),
                            Settings::log,
                            null,
                            false,
                            1,
                            new JvmMonitor("stress")));
        }
    }

    /** The two roles. */
    private static final class Race {
        private static final int MAX_WRITES = 20_000;

        private final Bench bench;
        private final long cell;
        private volatile boolean writing;
        private volatile boolean watched;

        Race(Bench bench) {
            this.bench = bench;
            cell = bench.collector.current().allocate(bench.type);
        }

        void write() {
            Mutator m = bench.collector.current();
            // Half the time, silences straddle the wait after which the collector stops expecting an answer.
            int longest = ThreadLocalRandom.current().nextBoolean() ? 1 : 40_000;
            for (int i = 1; i < MAX_WRITES && !watched; i += longest == 1 ? 1 : 1000) {
                m.setLong(cell, bench.value, i);
                if (i == 1) {
                    writing = true;
                }
                if (longest > 1) {
                    spin(ThreadLocalRandom.current().nextInt(longest));
                }
            }
        }

        /** Returns whether the field changed while the world was stopped. */
        boolean watch() {
            for (int i = 0; i < MAX_WRITES && !writing; i++) {
                Thread.onSpinWait();
            }
            try (World.Pause pause = bench.collector.world.stop()) {
                long field = bench.space.table.address(cell) + Header.BYTES;
                long before = Memory.getLongAcquire(field);
                spin(1000);
                return Memory.getLongAcquire(field) != before;
            } finally {
                watched = true;
            }
        }

        void drop() {
            bench.collector.current().release(cell);
        }

        private static void spin(long nanos) {
            for (long start = System.nanoTime(); System.nanoTime() - start < nanos; ) {
                Thread.onSpinWait();
            }
        }
    }

    /** With a fence in each operation. */
    @JCStressTest
    @Outcome(id = "false", expect = Expect.ACCEPTABLE, desc = "The world stood still.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "An operation ran inside the pause.")
    @State
    public static class Fenced {
        private static final Bench BENCH = new Bench(Interlock.FENCED);

        private final Race race = new Race(BENCH);

        @Actor
        public void mutator() {
            race.write();
        }

        @Actor
        public void collector(Z_Result r) {
            r.r1 = race.watch();
        }

        @Arbiter
        public void drop(Z_Result r) {
            race.drop();
        }
    }

    /** With answers, and a safepoint for the silent. */
    @JCStressTest
    @Outcome(id = "false", expect = Expect.ACCEPTABLE, desc = "The world stood still.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "An operation ran inside the pause.")
    @State
    public static class Asymmetric {
        private static final Bench BENCH = new Bench(Interlock.ASYMMETRIC);

        private final Race race = new Race(BENCH);

        @Actor
        public void mutator() {
            race.write();
        }

        @Actor
        public void collector(Z_Result r) {
            r.r1 = race.watch();
        }

        @Arbiter
        public void drop(Z_Result r) {
            race.drop();
        }
    }
}
