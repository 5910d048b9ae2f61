package dev.unknot.stress.scenario;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints a file of scenarios back, with the outcomes observed in place of any given. */
@Command(name = "./run scenario", description = "Run heap scenarios, and print them with the outcomes observed.")
public final class ScenarioCommand implements Callable<Integer> {
    private static final Pattern GIVEN_OUTCOME = Pattern.compile("(^|\\s+)=>.*");

    @Parameters(paramLabel = "FILE", description = "Scenarios in UTF-8, as docs/verification.md describes.")
    private Path file = Path.of("");

    @Option(names = "--confined", description = "Use a confining mutator.")
    private boolean confined;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private @Nullable Scenario scenario;

    private ScenarioCommand() {}

    public static void main(String[] args) {
        System.exit(
                new CommandLine(new ScenarioCommand()).setExpandAtFiles(false).execute(args));
    }

    /** A bad line throws {@link IllegalArgumentException} with its number. */
    static void run(List<String> lines, boolean confined, Consumer<String> out) {
        ScenarioCommand runner = new ScenarioCommand();
        runner.confined = confined;
        try {
            for (int i = 0; i < lines.size(); i++) {
                try {
                    out.accept(runner.run(lines.get(i)));
                } catch (IllegalArgumentException e) {
                    throw new IllegalArgumentException("line " + (i + 1) + ": " + e.getMessage(), e);
                }
            }
        } finally {
            runner.endScenario();
        }
    }

    @Override
    public Integer call() {
        PrintWriter out = new PrintWriter(System.out, false, StandardCharsets.UTF_8);
        try {
            run(Files.readString(file).replace("\ufeff", "").lines().toList(), confined, out::println);
            return CommandLine.ExitCode.OK;
        } catch (NoSuchFileException e) {
            System.err.println(file + ": no such file");
        } catch (CharacterCodingException e) {
            System.err.println(file + ": not UTF-8 text");
        } catch (IOException | IllegalArgumentException e) {
            out.flush();
            System.err.println(file + ": " + e.getMessage());
        } finally {
            out.flush();
        }
        return CommandLine.ExitCode.USAGE;
    }

    private String run(String line) {
        if (line.isBlank() || line.strip().startsWith("#")) {
            return line;
        }
        String command = GIVEN_OUTCOME.matcher(line).replaceFirst("").strip();
        List<String> words = List.of(command.split("\\s+", -1));
        if (words.get(0).equals("scenario")) {
            endScenario();
            scenario = new Scenario(confined);
            return command;
        }
        if (scenario == null) {
            throw new IllegalArgumentException("expected 'scenario NAME' first");
        }
        String outcome = scenario.run(words);
        return outcome.isEmpty() ? command : command + " => " + outcome;
    }

    private void endScenario() {
        Scenario ending = scenario;
        scenario = null;
        if (ending != null) {
            ending.close();
        }
    }
}
