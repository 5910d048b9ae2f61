package dev.unknot.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures one kind of work beside its peers, and ends with our speed over the fastest peer's. */
@Command(
        name = "./run bench",
        description = "Measure against the peers. The last line is our speed over the best peer's.")
public final class BenchCommand implements Callable<Integer> {
    private static final String NAMES =
            "allocate, allocate-confined, retain, retain-confined, cycles-dead, cycles-live,"
                    + " scaling, young-pause, dict, growth, finalizers, sampling, bridge";

    @Parameters(paramLabel = "NAME", description = "One of " + NAMES + ".")
    private String name = "";

    @Option(names = "--quick", description = "Fewer and shorter runs: under 45 seconds.")
    private boolean quick;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private BenchCommand() {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new BenchCommand()).execute(args));
    }

    @Override
    public Integer call() throws RunnerException, InterruptedException {
        Harness harness = new Harness(quick);
        try {
            switch (name) {
                case "allocate" -> report(harness.besideNetty(Allocate.class, Allocate.class), "unknot");
                case "allocate-confined" ->
                    report(harness.besideNetty(AllocateConfined.class, Allocate.class), "unknot");
                case "retain" -> report(harness.besideNetty(Retain.class, Retain.class), "unknot");
                case "retain-confined" -> report(harness.besideNetty(RetainConfined.class, Retain.class), "unknot");
                case "dict" -> report(harness.steady(Dict.class, ""), "unknot");
                case "finalizers" -> report(harness.finalizers(), "unknot");
                case "sampling" ->
                    report(
                            harness.steady(Sampling.class, "sampling").stream()
                                    .map(score -> score.named("sampling " + score.variant()))
                                    .toList(),
                            "sampling true");
                case "bridge" -> report(harness.bridge(), "million");
                case "growth" -> report(harness.growth(), "tenMillion");
                case "cycles-dead" -> report(cycles(harness, true), "unknot");
                case "cycles-live" -> report(cycles(harness, false), "unknot");
                case "scaling" -> report(harness.steady(Scaling.class, ""), "twoThreads");
                case "young-pause" ->
                    report(
                            harness.steady(YoungPause.class, "old").stream()
                                    .map(score -> score.named(score.variant() + " old"))
                                    .toList(),
                            "10000000 old");
                default -> {
                    System.err.println("Unknown benchmark '" + name + "'. Choose from " + NAMES + ".");
                    return CommandLine.ExitCode.USAGE;
                }
            }
        } catch (IOException e) {
            System.err.println("This benchmark needs CPython, as python3 on the PATH. " + e.getMessage());
            return CommandLine.ExitCode.SOFTWARE;
        }
        return CommandLine.ExitCode.OK;
    }

    /** The least of peer's time over ours, among the scores of the same variant. */
    static double ratio(List<Score> scores, String ours) {
        return scores.stream()
                .filter(our -> our.name().equals(ours))
                .flatMapToDouble(our -> scores.stream()
                        .filter(peer ->
                                !peer.name().equals(ours) && peer.variant().equals(our.variant()))
                        .mapToDouble(peer -> peer.nanos() / our.nanos()))
                .min()
                .orElseThrow();
    }

    private static List<Score> cycles(Harness harness, boolean dead)
            throws RunnerException, IOException, InterruptedException {
        List<Score> scores = new ArrayList<>();
        for (String graph : List.of("rings", "random")) {
            scores.add(harness.cpythonCycles(graph, dead));
        }
        scores.addAll(harness.cycles(dead));
        return scores;
    }

    private static void report(List<Score> scores, String ours) {
        scores.forEach(System.out::println);
        System.out.printf(Locale.ROOT, "ratio: %.2f%n", ratio(scores, ours));
    }
}
