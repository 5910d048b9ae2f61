package dev.unknot.bench;

import org.openjdk.jmh.annotations.Benchmark;

/** Retain and release one object, with no other thread near it. */
public class Retain {
    @Benchmark
    public void unknot(Allocate.Ours ours) {
        ours.m.release(ours.m.retain(ours.object));
    }

    @Benchmark
    public boolean nettyPooled(Allocate.Netty netty) {
        return netty.pooledBuffer.retain().release();
    }

    @Benchmark
    public boolean nettyAdaptive(Allocate.Netty netty) {
        return netty.adaptiveBuffer.retain().release();
    }
}
