package dev.unknot.bench;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs JMH, and other processes, for as long as the user has asked. JMH's own log goes to standard error. */
final class Harness {
    private static final int FIRST_JDK_WITH_ARENAS = 22;

    private final boolean quick;
    private final Path json;

    Harness(boolean quick, Path json) {
        this.quick = quick;
        this.json = json;
    }

    /** For work that repeats. Several threads' time is the wall time for each operation of any of them. */
    List<Score> steady(Class<?> benchmarks, String variant) throws RunnerException {
        return steady(options(benchmarks), variant);
    }

    /** The same, where the values of one parameter are the contenders. */
    List<Score> settings(Class<?> benchmarks, String parameter) throws RunnerException {
        return steady(benchmarks, parameter).stream()
                .map(score -> score.asContender(parameter))
                .toList();
    }

    /** Ours from the first class and Netty's from the second, all on Netty's kind of thread. */
    List<Score> besideNetty(Class<?> ours, Class<?> netty) throws RunnerException {
        return steady(withNetty(ours, netty), "");
    }

    /** Beside Netty, Arrow and, where the JDK has them, one kind of arena. */
    List<Score> allocation(Class<?> ours, String arena) throws RunnerException {
        ChainedOptionsBuilder options = withNetty(ours, Allocate.class).include(prefix(OtherAllocators.class, "arrow"));
        if (Runtime.version().feature() >= FIRST_JDK_WITH_ARENAS) {
            options.include(prefix(OtherAllocators.class, arena));
        }
        return steady(options, "");
    }

    /** For work that is timed one call at a time. */
    List<Score> shots(Class<?> benchmarks, String variant, int warmUps, int shots) throws RunnerException {
        return shots(options(benchmarks), variant, warmUps, shots);
    }

    List<Score> bridge() throws RunnerException {
        return run(options(BridgeScale.class).forks(1).measurementIterations(quick ? 1 : 3), "graph");
    }

    List<Score> cycles(boolean dead) throws RunnerException, IOException, InterruptedException {
        List<Score> scores = new ArrayList<>();
        for (String graph : List.of("rings", "random")) {
            List<String> command = List.of(
                    "python3",
                    "-c",
                    script("cycles.py"),
                    graph,
                    dead ? "dead" : "live",
                    "" + Cycles.OBJECTS,
                    quick ? "5" : "15");
            List<String> lines = output(command);
            scores.add(Score.of(lines.get(0), graph, times(lines), ""));
        }
        scores.addAll(shots(options(Cycles.class).param("dead", Boolean.toString(dead)), "graph", 20, 20));
        return scores;
    }

    List<Score> bigHeap() throws IOException, InterruptedException {
        List<Score> scores = new ArrayList<>();
        for (BigHeap.Contender contender : BigHeap.Contender.values()) {
            List<String> lines = output(contender.command(quick ? 4_000_000 : 20_000_000));
            scores.add(Score.of(contender.label, "", times(lines), lines.get(0)));
        }
        return scores;
    }

    private List<Score> shots(ChainedOptionsBuilder options, String variant, int warmUps, int shots)
            throws RunnerException {
        return run(options.forks(quick ? 1 : 3).warmupIterations(warmUps).measurementIterations(shots), variant);
    }

    private List<Score> steady(ChainedOptionsBuilder options, String variant) throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(quick ? 300 : 400);
        return run(
                options.mode(Mode.AverageTime)
                        .forks(quick ? 1 : 3)
                        .warmupIterations(4)
                        .warmupTime(iteration)
                        .measurementIterations(5)
                        .measurementTime(iteration),
                variant);
    }

    private static ChainedOptionsBuilder withNetty(Class<?> ours, Class<?> netty) {
        return options(ours).include(prefix(netty, "netty")).jvmArgsAppend(NettyThreads.FLAGS);
    }

    private static ChainedOptionsBuilder options(Class<?> benchmarks) {
        return new OptionsBuilder()
                .include(prefix(benchmarks, ""))
                .timeUnit(TimeUnit.NANOSECONDS)
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true);
    }

    private static String prefix(Class<?> benchmarks, String method) {
        return Pattern.quote(benchmarks.getName() + "." + method);
    }

    private List<Score> run(ChainedOptionsBuilder options, String variant) throws RunnerException {
        Runner runner = new Runner(
                options.result(json.toString())
                        .resultFormat(ResultFormatType.JSON)
                        .build(),
                OutputFormatFactory.createFormatInstance(System.err, VerboseMode.NORMAL));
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
                garbage == null ? "" : String.format(Locale.ROOT, "%.3f bytes of JVM garbage", garbage.getScore()));
    }

    /** A process prints one line of text, and then its times. */
    private static DoubleStream times(List<String> output) {
        return output.stream().skip(1).mapToDouble(Double::parseDouble);
    }

    private static List<String> output(List<String> command) throws IOException, InterruptedException {
        Process process;
        try {
            process = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
        } catch (IOException e) {
            throw new IOException("This benchmark needs " + command.get(0) + " on the PATH. " + e.getMessage(), e);
        }
        List<String> lines = process.inputReader().lines().toList();
        if (process.waitFor() != 0) {
            throw new IOException(command.get(0) + " failed with status " + process.exitValue());
        }
        return lines;
    }

    private static String script(String name) throws IOException {
        try (InputStream script = Objects.requireNonNull(Harness.class.getResourceAsStream(name))) {
            return new String(script.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
