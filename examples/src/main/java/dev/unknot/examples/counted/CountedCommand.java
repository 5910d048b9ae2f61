package dev.unknot.examples.counted;

import dev.unknot.Heap;
import dev.unknot.rc.Mutator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs a few scripts, some of which fail, and counts what is left. */
@Command(name = "./run counted", description = "Run an interpreter that has no retain or release in its source.")
public final class CountedCommand implements Callable<Integer> {
    private static final List<String> SCRIPTS = List.of(
            "(let fact (fn n (if n (* n (fact (- n 1))) 1)) (fact 15))",
            "(let add (fn a (fn b (+ a b))) ((add 40) 2))",
            "(let fall (fn n (if n (+ 1 (fall (- n 1))) (/ 1 0))) (fall 100))",
            "(let fall (fn n (if n (fall (- n 1)) missing)) (try (fall 100) -1))",
            "(+ 1 (* 2 3)");

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final Consumer<String> out;

    CountedCommand(Consumer<String> out) {
        this.out = out;
    }

    public static void main(String[] args) {
        System.exit(new CommandLine(new CountedCommand(System.out::println)).execute(args));
    }

    @Override
    public Integer call() {
        try (Heap heap = Heap.builder().build();
                Mutator m = heap.mutator()) {
            Interpreter interpreter = new Interpreter(heap, m);
            for (String script : SCRIPTS) {
                try {
                    out.accept(script + " => " + interpreter.run(script));
                } catch (ScriptError e) {
                    out.accept(script + " => error: " + e.getMessage());
                }
            }
            out.accept("freed by cycle pass: " + heap.gc().collect());
            long live = heap.stats().liveObjects();
            out.accept("live at end: " + live);
            return live == 0 ? CommandLine.ExitCode.OK : CommandLine.ExitCode.SOFTWARE;
        }
    }
}
