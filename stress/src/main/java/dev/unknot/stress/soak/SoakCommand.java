package dev.unknot.stress.soak;

import dev.unknot.Heap;
import dev.unknot.HeapBuilder;
import dev.unknot.collector.Interlock;
import dev.unknot.collector.Policy;
import dev.unknot.finalization.Delivery;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Soaks a heap of each policy and interlock in turn. The fenced ones also queue what releases set off. */
@Command(
        name = "./run soak",
        description = "Run random operations on a shared graph under constant collection. Exits 1 on any fault.",
        sortOptions = false)
public final class SoakCommand implements Callable<Integer> {
    private static final int MAX_THREADS = 1024;

    @Option(names = "--seconds", paramLabel = "N", description = "The time in all (default: ${DEFAULT-VALUE}).")
    private int seconds = 20;

    @Option(names = "--threads", paramLabel = "N", description = "Workers (default: ${DEFAULT-VALUE}).")
    private int threads = 4;

    @Option(names = "--seed", paramLabel = "N", description = "Fixes each thread's choices, not their interleaving.")
    private long seed = ThreadLocalRandom.current().nextLong(1_000_000_000);

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    SoakCommand() {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new SoakCommand()).execute(args));
    }

    @Override
    public Integer call() throws InterruptedException, ExecutionException {
        if (seconds < 1 || threads < 1 || threads > MAX_THREADS) {
            System.err.println("--seconds must be at least 1, and --threads from 1 to " + MAX_THREADS);
            return CommandLine.ExitCode.USAGE;
        }
        System.out.println("seed: " + seed);
        Duration each =
                Duration.ofSeconds(seconds).dividedBy((long) Policy.values().length * Interlock.values().length);
        try {
            for (Policy policy : Policy.values()) {
                for (Interlock interlock : Interlock.values()) {
                    HeapBuilder settings = Heap.builder()
                            .policy(policy)
                            .interlock(interlock)
                            .maxBytes(256L << 20)
                            .collectorThreads(3);
                    if (interlock == Interlock.FENCED) {
                        settings.delivery(Delivery.Cause.RELEASE, Delivery.THREAD);
                    }
                    boolean large = (policy == Policy.ADAPTIVE) == (interlock == Interlock.FENCED);
                    System.out.println(policy + ", " + interlock + (large ? ", large: " : ": ")
                            + Soak.run(settings, large, threads, each, seed));
                }
            }
        } catch (TimeoutException e) {
            System.err.println("A thread hangs.");
            Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(true, true))
                    .forEach(System.err::print);
            return CommandLine.ExitCode.SOFTWARE;
        }
        System.out.println("no faults");
        return CommandLine.ExitCode.OK;
    }
}
