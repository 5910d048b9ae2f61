package dev.unknot.bench;

import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A young collection of a thousand objects, half of them dead, beside an old generation that they point into. */
@State(Scope.Thread)
public class YoungPause extends Fixture {
    private static final int HALF = 500;

    @Param({"10000", "10000000"})
    public int old;

    private final Mutator m = heap.mutator();
    private @Owned long oldRing;
    private @Owned long survivors;

    @Setup
    public void age() {
        heap.gc().disable();
        oldRing = ring(m, old);
        heap.gc().collect();
    }

    @Setup(Level.Invocation)
    public void makeYoung() {
        m.release(survivors);
        survivors = chain(m, m.retain(oldRing), HALF);
        m.release(ring(m, HALF));
    }

    @Benchmark
    public long unknot() {
        return heap.gc().collect(0);
    }
}
