package dev.unknot.bench;

import org.openjdk.jmh.annotations.Benchmark;

/** Retain and release one confined object. */
public class RetainConfined {
    @Benchmark
    public void unknot(AllocateConfined.Confined ours) {
        ours.m.release(ours.m.retain(ours.object));
    }
}
