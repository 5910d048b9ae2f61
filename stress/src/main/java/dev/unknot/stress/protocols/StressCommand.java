package dev.unknot.stress.protocols;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.openjdk.jcstress.Main;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs jcstress on this package, in a folder of its own, with settings that suit a small machine. */
@Command(name = "./run stress", description = "Run the jcstress suite. Exits 1 on a forbidden outcome or an error.")
public final class StressCommand implements Callable<Integer> {
    private static final String AGRONA_FLAG = "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED";

    private static final String SHUFFLED_C2 = "-XX:+UnlockDiagnosticVMOptions -XX:+StressLCM -XX:+StressGCM";

    @Option(names = "--quick", description = "A few minutes: one set of JVM flags, not every mix of compilers.")
    private boolean quick;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "Without --quick, the time for each test in each mix (default: ${DEFAULT-VALUE}).")
    private int seconds = 1;

    @Option(names = "--only", paramLabel = "REGEX", description = "Run the tests whose names match.")
    private String only = "";

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private StressCommand() {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new StressCommand()).execute(args));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (Runtime.getRuntime().availableProcessors() < 2) {
            System.err.println("The tests have two actors, so they need two processors.");
            return CommandLine.ExitCode.USAGE;
        }
        if (seconds < 1) {
            System.err.println("--seconds must be at least 1");
            return CommandLine.ExitCode.USAGE;
        }
        Path reports = Files.createDirectories(Path.of(System.getProperty("unknot.reports", "target/reports")));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                AGRONA_FLAG,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(List.of("-t", "protocols\\..*(" + only + ")", "-r", "jcstress", "-v"));
        command.addAll(List.of("-jvmArgsPrepend", AGRONA_FLAG + " -XX:MaxDirectMemorySize=2g"));
        if (quick) {
            command.addAll(List.of("-m", "quick", "-sc", "false", "-iters", "4", "-time", "400"));
            command.addAll(List.of("-jvmArgs", SHUFFLED_C2, "-f", "2", "-strideCount", "4"));
        } else {
            command.addAll(List.of("-f", "1", "-fsm", "1", "-iters", "4", "-time", Long.toString(250L * seconds)));
            command.addAll(List.of("-strideCount", "4"));
        }
        return new ProcessBuilder(command)
                .directory(reports.toFile())
                .inheritIO()
                .start()
                .waitFor();
    }
}
