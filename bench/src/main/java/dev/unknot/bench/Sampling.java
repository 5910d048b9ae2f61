package dev.unknot.bench;

import dev.unknot.Heap;
import dev.unknot.heap.ObjectType;
import dev.unknot.rc.Mutator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Allocate and free 32 bytes, with and without the sampling of allocation sites. */
@State(Scope.Thread)
public class Sampling {
    @Param({"false", "true"})
    public boolean sampling;

    private @Nullable Mutator mutator;
    private @Nullable ObjectType pair;

    @Setup
    public void open() {
        Heap heap = Heap.builder().sampleAllocations(sampling).build();
        mutator = heap.mutator();
        pair = heap.type("Pair").ref("a").ref("b").build();
    }

    @Benchmark
    public void unknot() {
        Mutator m = Objects.requireNonNull(mutator);
        m.release(m.allocate(Objects.requireNonNull(pair)));
    }
}
