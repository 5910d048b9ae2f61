package dev.unknot.examples.leaks;

import dev.unknot.Heap;
import dev.unknot.debug.Diagnostics;
import dev.unknot.debug.LeakCheck;
import dev.unknot.debug.LeakReport;
import dev.unknot.debug.Watch;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.rc.CountsNotChecked;
import dev.unknot.rc.Mutator;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Leaks one reference into a tree of 10,000 pages, releases another twice, and finds both. */
@Command(name = "./run leaks", description = "Make a leak and a double release in a debug heap, and find both.")
public final class LeaksCommand implements Callable<Integer> {
    private static final int PAGES = 10_000;

    @Option(names = "--dot", paramLabel = "FILE", description = "Write the leak's neighbourhood for Graphviz.")
    private @Nullable Path dot;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final PrintStream out;
    private final Heap heap =
            Heap.builder().debug(true).leakCheck(LeakCheck.OFF).build();
    private final Mutator m = heap.mutator();
    private final ObjectType page =
            heap.type("Page").ref("parent").ref("left").ref("right").build();
    private final RefField parent = page.refField("parent");
    private final RefField left = page.refField("left");
    private final RefField right = page.refField("right");

    LeaksCommand(PrintStream out) {
        this.out = out;
    }

    public static void main(String[] args) {
        System.exit(new CommandLine(new LeaksCommand(System.out)).execute(args));
    }

    @Override
    @CountsNotChecked // The chosen page is used after its root's release, to ask why it is still there.
    public Integer call() {
        try (heap) {
            Diagnostics diagnostics = heap.diagnostics();
            long root = buildTree(Refs.NULL, PAGES);
            long chosen = m.peek(m.peek(root, right), right);
            Watch watch = diagnostics.watch(m.peek(root, left));
            hasGrandchildren(root);
            m.release(root);

            LeakReport report = diagnostics.leaks();
            out.println("== The leak report\n" + report);
            out.println("\n== Why one page is still alive\n" + diagnostics.whyAlive(chosen));
            out.println("\n== The watch on the leaked page\n" + watch);
            out.println("\n== The double release\n" + releaseTwice());
            if (dot != null) {
                Files.writeString(
                        dot, diagnostics.neighbourhoodDot(report.leaks().get(0).largest(), 2));
            }
            return CommandLine.ExitCode.OK;
        } catch (IOException e) {
            System.err.println("Cannot write " + dot + ": " + e);
            return CommandLine.ExitCode.USAGE;
        }
    }

    private @Owned long buildTree(@Borrowed long above, int pages) {
        if (pages == 0) {
            return Refs.NULL;
        }
        long top = m.allocate(page);
        m.set(top, parent, above);
        m.setStolen(top, left, buildTree(top, pages / 2));
        m.setStolen(top, right, buildTree(top, (pages - 1) / 2));
        return top;
    }

    /** The first mistake: {@code get} gives a count, and this never releases it. */
    @CountsNotChecked
    private boolean hasGrandchildren(@Borrowed long top) {
        long child = m.get(top, left);
        return m.peek(child, left) != Refs.NULL;
    }

    /** The second mistake. */
    @CountsNotChecked
    private String releaseTwice() {
        long draft = m.allocate(page);
        m.release(draft);
        try {
            m.release(draft);
            return "went unnoticed";
        } catch (InvalidReferenceException e) {
            return String.valueOf(e.getMessage());
        }
    }
}
