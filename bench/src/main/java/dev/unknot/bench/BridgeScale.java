package dev.unknot.bench;

import dev.unknot.bridge.Bridge;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Make cycles through both heaps, and collect them. The time and the JVM bytes are for each cycle. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
public class BridgeScale extends Fixture {
    private static final int FEW = 100_000;

    /** Whether all wrappers also reach one chain, as long as they are many, with a cell at its end. */
    @Param({"separate", "shared"})
    public String graph = "";

    private final Mutator m = heap.mutator();

    @Benchmark
    @OperationsPerInvocation(FEW)
    @Warmup(iterations = 3)
    public void hundredThousand() {
        makeAndCollect(FEW);
    }

    @Benchmark
    @OperationsPerInvocation(10 * FEW)
    @Warmup(iterations = 0)
    public void million() {
        makeAndCollect(10 * FEW);
    }

    private void makeAndCollect(int cycles) {
        Bridge bridge = heap.bridge();
        long shared = graph.equals("shared") ? chain(m, bridge.cellOf(m, new Object()), cycles) : Refs.NULL;
        for (int i = 0; i < cycles; i++) {
            long object = m.allocate(pair);
            m.setStolen(object, a, bridge.cellOf(m, bridge.wrapperOf(m, object)));
            m.set(object, b, shared);
            m.release(object);
        }
        m.release(shared);
        bridge.collect();
        if (heap.stats().liveObjects() != 0) {
            throw new IllegalStateException("After the collection, " + heap.stats());
        }
    }
}
