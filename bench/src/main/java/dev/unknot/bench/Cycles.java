package dev.unknot.bench;

import dev.unknot.rc.Mutator;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One full collection of a million two-field objects, freeing included. {@code cycles.py} builds the same graphs. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
@OperationsPerInvocation(Cycles.OBJECTS)
public class Cycles extends Fixture {
    static final int OBJECTS = 1_000_000;

    /** Rings of ten; or one ring, with a random second edge from each object. */
    @Param({"rings", "random"})
    public String graph = "";

    @Param({"true", "false"})
    public boolean dead;

    private final Mutator m = heap.mutator();
    private final long[] objects = new long[OBJECTS];
    private boolean built;

    @Setup(Level.Iteration)
    public void build() {
        if (built && !dead) {
            return;
        }
        heap.gc().disable();
        int ring = graph.equals("rings") ? 10 : OBJECTS;
        Arrays.setAll(objects, i -> m.allocate(pair));
        long random = 1;
        for (int i = 0; i < OBJECTS; i++) {
            m.set(objects[i], a, objects[(i + 1) % ring == 0 ? i + 1 - ring : i + 1]);
            if (ring == OBJECTS) {
                random = random * 48271 % Integer.MAX_VALUE;
                m.set(objects[i], b, objects[(int) (random % OBJECTS)]);
            }
        }
        // A live ring is held by its first object alone.
        for (int i = 0; i < OBJECTS; i++) {
            if (dead || i % ring != 0) {
                m.release(objects[i]);
            }
        }
        built = true;
    }

    @Benchmark
    public long unknot() {
        return heap.gc().collect();
    }

    @TearDown(Level.Iteration)
    public void checkWhatIsLeft() {
        if (heap.stats().liveObjects() != (dead ? 0 : OBJECTS)) {
            throw new IllegalStateException("After the collection, " + heap.stats());
        }
    }
}
