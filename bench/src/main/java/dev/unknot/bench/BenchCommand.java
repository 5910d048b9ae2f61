package dev.unknot.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures one kind of work beside its peers, and ends with our speed over the fastest peer's; or publishes all. */
@Command(
        name = "./run bench",
        description = "Measure against the peers. The last line is our speed over the best peer's.")
public final class BenchCommand implements Callable<Integer> {
    private static final String ALL = "all";

    @Parameters(
            paramLabel = "NAME",
            completionCandidates = Names.class,
            description = "One of ${COMPLETION-CANDIDATES}. The last also rewrites this JDK's tables and chart in "
                    + "docs/benchmarks.md.")
    private String name = "";

    @Option(names = "--quick", description = "Fewer and shorter runs: about a minute at most for each.")
    private boolean quick;

    @Option(names = "--resume", description = "Keep the scores that earlier runs on this JDK left in target/reports.")
    private boolean resume;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private BenchCommand() {}

    /** What the command accepts. */
    static final class Names implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Stream.concat(Comparison.ALL.stream().map(Comparison::name), Stream.of(ALL))
                    .iterator();
        }
    }

    public static void main(String[] args) {
        System.exit(new CommandLine(new BenchCommand()).execute(args));
    }

    @Override
    public Integer call() throws RunnerException, InterruptedException {
        List<Comparison> chosen = Comparison.ALL.stream()
                .filter(comparison -> name.equals(ALL) || name.equals(comparison.name()))
                .toList();
        if (chosen.isEmpty()) {
            System.err.println("Unknown benchmark '" + name + "'. Choose from " + String.join(", ", new Names()) + ".");
            return CommandLine.ExitCode.USAGE;
        }
        try {
            List<Outcome> outcomes = new ArrayList<>();
            for (Comparison comparison : chosen) {
                Outcome outcome = measure(comparison);
                if (name.equals(ALL)) {
                    System.out.println("== " + comparison.name());
                }
                outcome.scores().forEach(System.out::println);
                System.out.printf(Locale.ROOT, "ratio: %.2f%n", outcome.ratio().value());
                outcomes.add(outcome);
            }
            if (name.equals(ALL)) {
                Path docs = Path.of(System.getProperty("unknot.docs", "docs"));
                new Publication(Runtime.version().feature(), Machine.describe(quick), outcomes).writeTo(docs);
            }
        } catch (IOException e) {
            System.err.println(e.getMessage());
            return CommandLine.ExitCode.SOFTWARE;
        }
        return CommandLine.ExitCode.OK;
    }

    private Outcome measure(Comparison comparison) throws RunnerException, IOException, InterruptedException {
        Path reports = Files.createDirectories(Path.of(
                System.getProperty("unknot.reports", "target/reports"),
                "jdk" + Runtime.version().feature() + (quick ? "-quick" : "")));
        Path saved = reports.resolve(comparison.name() + ".tsv");
        if (!resume || !Files.exists(saved)) {
            Harness harness = new Harness(quick, reports.resolve(comparison.name() + ".json"));
            Files.write(
                    saved,
                    comparison.measurement().take(harness).stream()
                            .map(Score::toRow)
                            .toList());
        }
        return new Outcome(
                comparison,
                Files.readAllLines(saved).stream().map(Score::fromRow).toList());
    }
}
