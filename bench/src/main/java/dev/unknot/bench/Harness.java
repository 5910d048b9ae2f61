package dev.unknot.bench;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs JMH, and CPython, for as long as the user has asked. JMH's own log goes to standard error. */
final class Harness {
    private final boolean quick;

    Harness(boolean quick) {
        this.quick = quick;
    }

    /** For work that repeats. Several threads' time is the wall time for each operation of any of them. */
    List<Score> steady(Class<?> benchmarks, String variant) throws RunnerException {
        return steady(options(benchmarks), variant);
    }

    /** Ours from the first class and Netty's from the second, all on Netty's kind of thread. */
    List<Score> besideNetty(Class<?> ours, Class<?> netty) throws RunnerException {
        return steady(
                options(ours).include(Pattern.quote(netty.getName() + ".netty")).jvmArgsAppend(NettyThreads.FLAGS), "");
    }

    List<Score> growth() throws RunnerException {
        return run(
                options(Growth.class).forks(quick ? 1 : 3).warmupIterations(3).measurementIterations(5), "container");
    }

    List<Score> bridge() throws RunnerException {
        return run(options(BridgeScale.class).forks(quick ? 1 : 3).measurementIterations(quick ? 1 : 5), "graph");
    }

    List<Score> finalizers() throws RunnerException {
        return run(
                options(Finalizers.class)
                        .forks(quick ? 1 : 3)
                        .warmupIterations(5)
                        .measurementIterations(quick ? 7 : 10),
                "death");
    }

    private List<Score> steady(ChainedOptionsBuilder options, String variant) throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(quick ? 400 : 1000);
        return run(
                options.mode(Mode.AverageTime)
                        .forks(quick ? 2 : 5)
                        .warmupIterations(4)
                        .warmupTime(iteration)
                        .measurementIterations(5)
                        .measurementTime(iteration),
                variant);
    }

    List<Score> cycles(boolean dead) throws RunnerException {
        return run(
                options(Cycles.class)
                        .param("dead", Boolean.toString(dead))
                        .forks(quick ? 2 : 5)
                        .warmupIterations(10)
                        .measurementIterations(10),
                "graph");
    }

    Score cpythonCycles(String graph, boolean dead) throws IOException, InterruptedException {
        Process python = new ProcessBuilder(
                        "python3", "-", graph, dead ? "dead" : "live", "" + Cycles.OBJECTS, quick ? "5" : "25")
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try (InputStream script = Objects.requireNonNull(Harness.class.getResourceAsStream("cycles.py"));
                OutputStream input = python.getOutputStream()) {
            script.transferTo(input);
        }
        List<String> lines = python.inputReader().lines().toList();
        if (python.waitFor() != 0) {
            throw new IOException("python3 failed with status " + python.exitValue());
        }
        return Score.of(lines.get(0), graph, lines.stream().skip(1).mapToDouble(Double::parseDouble), Double.NaN);
    }

    private static ChainedOptionsBuilder options(Class<?> benchmarks) {
        return new OptionsBuilder()
                .include(Pattern.quote(benchmarks.getName() + "."))
                .timeUnit(TimeUnit.NANOSECONDS)
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true);
    }

    private static List<Score> run(ChainedOptionsBuilder options, String variant) throws RunnerException {
        Runner runner =
                new Runner(options.build(), OutputFormatFactory.createFormatInstance(System.err, VerboseMode.NORMAL));
        return runner.run().stream().map(result -> score(result, variant)).toList();
    }

    private static Score score(RunResult result, String variant) {
        Result<?> garbage = result.getSecondaryResults().get("gc.alloc.rate.norm");
        return Score.of(
                result.getPrimaryResult().getLabel(),
                Objects.requireNonNullElse(result.getParams().getParam(variant), ""),
                result.getBenchmarkResults().stream()
                        .flatMap(fork -> fork.getIterationResults().stream())
                        .mapToDouble(one -> one.getPrimaryResult().getScore()
                                / result.getParams().getThreads()),
                garbage == null ? Double.NaN : garbage.getScore());
    }
}
