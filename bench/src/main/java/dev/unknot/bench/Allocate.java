package dev.unknot.bench;

import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;
import io.netty.buffer.AdaptiveByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Allocate 32 bytes off-heap, and free them. */
public class Allocate {
    /** A thread's mutator and one live object. */
    @State(Scope.Thread)
    public static class Ours extends Fixture {
        final Mutator m = heap.mutator();
        final @Owned long object = m.allocate(pair);
    }

    /** Netty's two allocators, and one live buffer of each. */
    @State(Scope.Thread)
    public static class Netty {
        final ByteBufAllocator pooled = new PooledByteBufAllocator(true);
        final ByteBufAllocator adaptive = new AdaptiveByteBufAllocator(true, true);
        final ByteBuf pooledBuffer = pooled.directBuffer(32, 32);
        final ByteBuf adaptiveBuffer = adaptive.directBuffer(32, 32);
    }

    @Benchmark
    public void unknot(Ours ours) {
        ours.m.release(ours.m.allocate(ours.pair));
    }

    @Benchmark
    public boolean nettyPooled(Netty netty) {
        return netty.pooled.directBuffer(32, 32).release();
    }

    @Benchmark
    public boolean nettyAdaptive(Netty netty) {
        return netty.adaptive.directBuffer(32, 32).release();
    }
}
