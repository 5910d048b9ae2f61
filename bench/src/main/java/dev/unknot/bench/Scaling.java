package dev.unknot.bench;

import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;

/** Threads that share a heap but no object. A tenth of what they make dies in cycles, under automatic collection. */
@OperationsPerInvocation(Scaling.OBJECTS)
public class Scaling {
    static final int OBJECTS = 100;

    private static final int CYCLIC = 10;
    private static final int KEPT = 64;

    /** A thread's mutator, and the chains that it made last. */
    @State(Scope.Thread)
    public static class Private {
        private @Nullable Mutator mutator;
        private @Owned long recent;
        private int turn;

        @Setup(Level.Iteration)
        public void open(Fixture shared) {
            mutator = shared.heap.mutator();
            recent = mutator.allocate(shared.heap.arrayType("Recent"), KEPT);
        }

        @TearDown(Level.Iteration)
        public void close() {
            try (Mutator m = Objects.requireNonNull(mutator)) {
                m.release(recent);
            }
        }
    }

    @Benchmark
    @Threads(1)
    public long oneThread(Fixture shared, Private mine) {
        return work(shared, mine);
    }

    @Benchmark
    @Threads(2)
    public long twoThreads(Fixture shared, Private mine) {
        return work(shared, mine);
    }

    /** Builds a chain, walks it, and puts it in an older one's place; then drops a ring. */
    private static long work(Fixture shared, Private mine) {
        Mutator m = Objects.requireNonNull(mine.mutator);
        long chain = shared.chain(m, Refs.NULL, OBJECTS - CYCLIC);
        long length = 0;
        for (long link = chain; link != Refs.NULL; link = m.peek(link, shared.a)) {
            length++;
        }
        m.setStolen(mine.recent, mine.turn++ & (KEPT - 1), chain);
        m.release(shared.ring(m, CYCLIC));
        return length;
    }
}
