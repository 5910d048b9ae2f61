package dev.unknot.bench;

import java.io.IOException;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/**
 * One row of the published table.
 *
 * @param name as typed on the command line
 * @param peer whom it is against; empty if it compares Unknot with itself
 * @param aim the ratio that the project wants, or zero
 * @param ours the name of the scores that the others are compared with
 * @param measurement takes the scores
 */
record Comparison(String name, String peer, double aim, String ours, Measurement measurement) {
    private static final String NETTY = "Netty";
    private static final String ALLOCATORS = "allocators";

    static final List<Comparison> ALL = List.of(
            versus("allocate", ALLOCATORS, 4, harness -> harness.allocation(Allocate.class, "arenaShared")),
            versus(
                    "allocate-confined",
                    ALLOCATORS,
                    6,
                    harness -> harness.allocation(AllocateConfined.class, "arenaConfined")),
            versus("retain", NETTY, 0.95, harness -> harness.besideNetty(Retain.class, Retain.class)),
            versus("retain-confined", NETTY, 3, harness -> harness.besideNetty(RetainConfined.class, Retain.class)),
            versus("handoff", NETTY, 3, harness -> harness.besideNetty(Handoff.class, Handoff.class)),
            versus("contended", NETTY, 0.9, harness -> harness.besideNetty(Contended.class, Contended.class)),
            versus("cycles-dead", "CPython", 8, harness -> harness.cycles(true)),
            versus("cycles-live", "CPython", 4, harness -> harness.cycles(false)),
            versus("finalizers", "Cleaner", 2, harness -> harness.shots(Finalizers.class, "death", 5, 7)),
            versus("dict", "ConcurrentHashMap", 1, harness -> harness.steady(Dict.class, "")),
            versus("trees", "plain Java", 0.25, harness -> harness.steady(Trees.class, "")),
            versus("big-heap", "plain Java", 1, Harness::bigHeap),
            new Comparison("counted", "", 0.95, "automatic", harness -> harness.steady(Counted.class, "confined")),
            new Comparison("scaling", "", 1.7, "twoThreads", harness -> harness.steady(Scaling.class, "")),
            new Comparison("young-pause", "", 0, "old 10000000", harness -> harness.settings(YoungPause.class, "old")),
            new Comparison("sampling", "", 0, "sampling true", harness -> harness.settings(Sampling.class, "sampling")),
            new Comparison("growth", "", 0, "tenMillion", harness -> harness.shots(Growth.class, "container", 3, 5)),
            new Comparison("bridge", "", 0, "million", Harness::bridge));

    /** Takes a comparison's scores. */
    interface Measurement {
        List<Score> take(Harness harness) throws RunnerException, IOException, InterruptedException;
    }

    private static Comparison versus(String name, String peer, double aim, Measurement measurement) {
        return new Comparison(name, peer, aim, "unknot", measurement);
    }
}
