package dev.unknot.bench;

import dev.unknot.rc.Mutator;
import io.netty.buffer.ByteBuf;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jctools.queues.varhandle.SpscVarHandleArrayQueue;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One thread allocates 32 bytes and offers them to a queue; another polls it and frees them. */
public class Handoff {
    /** A bounded queue and the thread, of Netty's kind, that empties it. */
    static final class Pipe<T> {
        private final Queue<T> queue = new SpscVarHandleArrayQueue<>(4096);
        private final ExecutorService consumer = new NettyThreads(1, "consumer");
        private final Future<?> draining;

        /** The consumer's thread calls the supplier. */
        Pipe(Supplier<Consumer<T>> freeing) {
            draining = consumer.submit(() -> drain(freeing.get()));
        }

        void send(T item) {
            while (!queue.offer(item)) {
                if (draining.isDone()) {
                    throw new IllegalStateException("The consumer has failed");
                }
                Thread.onSpinWait();
            }
        }

        void close() throws InterruptedException, ExecutionException {
            consumer.shutdownNow();
            draining.get();
        }

        private void drain(Consumer<T> free) {
            for (T item;
                    (item = queue.poll()) != null || !Thread.currentThread().isInterrupted(); ) {
                if (item == null) {
                    Thread.onSpinWait();
                } else {
                    free.accept(item);
                }
            }
        }
    }

    /** A reference is boxed to go through the queue. */
    @State(Scope.Thread)
    public static class Ours extends Fixture {
        final Mutator m = heap.mutator();
        final Pipe<Long> pipe = new Pipe<>(() -> heap.mutator()::release);

        @TearDown
        public void close() throws InterruptedException, ExecutionException {
            pipe.close();
        }
    }

    /** A buffer goes as it is. */
    @State(Scope.Thread)
    public static class Theirs extends Allocate.Netty {
        final Pipe<ByteBuf> pipe = new Pipe<>(() -> ByteBuf::release);

        @TearDown
        public void close() throws InterruptedException, ExecutionException {
            pipe.close();
        }
    }

    @Benchmark
    public void unknot(Ours ours) {
        ours.pipe.send(ours.m.allocate(ours.pair));
    }

    @Benchmark
    public void nettyPooled(Theirs theirs) {
        theirs.pipe.send(theirs.pooled.directBuffer(32, 32));
    }

    @Benchmark
    public void nettyAdaptive(Theirs theirs) {
        theirs.pipe.send(theirs.adaptive.directBuffer(32, 32));
    }
}
