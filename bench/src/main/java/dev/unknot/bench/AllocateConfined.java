package dev.unknot.bench;

import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Allocate 32 bytes off-heap for one thread, and free them. Netty has one way for both cases. */
public class AllocateConfined {
    /** A thread's confining mutator and one live object. */
    @State(Scope.Thread)
    public static class Confined extends Fixture {
        final Mutator m = heap.confiningMutator();
        final @Owned long object = m.allocate(pair);
    }

    @Benchmark
    public void unknot(Confined ours) {
        ours.m.release(ours.m.allocate(ours.pair));
    }
}
