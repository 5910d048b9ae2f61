package dev.unknot.bench;

import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;

/** Two threads retain and release one object. */
@Threads(2)
public class Contended {
    /** The object. */
    @State(Scope.Benchmark)
    public static class Ours extends Fixture {
        final @Owned long object = heap.mutator().allocate(pair);
    }

    /** The buffers. */
    @State(Scope.Benchmark)
    public static class Theirs extends Allocate.Netty {}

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
    public void unknot(Ours ours, Worker worker) {
        Mutator m = Objects.requireNonNull(worker.mutator);
        m.release(m.retain(ours.object));
    }

    @Benchmark
    public boolean nettyPooled(Theirs theirs) {
        return theirs.pooledBuffer.retain().release();
    }

    @Benchmark
    public boolean nettyAdaptive(Theirs theirs) {
        return theirs.adaptiveBuffer.retain().release();
    }
}
