package dev.unknot.examples.graph;

import dev.unknot.Heap;
import dev.unknot.HeapStats;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Builds a real object graph off-heap, and shows that counts and the cycle pass free all of it. */
@Command(
        name = "./run graph",
        description = "Threads build one shared graph, one object a name, then drop it and collect.",
        sortOptions = false,
        showDefaultValues = true)
public final class GraphCommand implements Callable<Integer> {
    private static final int MAX_THREADS = 1024;

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "An edge list, plain or gzipped: two names a line, holder then target."
                    + " The default is the heap of a CPython process.")
    private @Nullable Path file;

    @Option(names = "--threads", paramLabel = "N", description = "Threads, from 1 to " + MAX_THREADS + ".")
    private int threads = Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors());

    @Option(names = "--rounds", paramLabel = "N", description = "Rebuilds under automatic collection.")
    private int rounds = 5;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final PrintStream out;
    private final PrintStream err;

    GraphCommand(PrintStream out, PrintStream err) {
        this.out = out;
        this.err = err;
    }

    public static void main(String[] args) {
        System.exit(new CommandLine(new GraphCommand(System.out, System.err))
                .setExpandAtFiles(false)
                .execute(args));
    }

    @Override
    public Integer call() {
        if (threads < 1 || threads > MAX_THREADS) {
            return refuse("--threads must be from 1 to " + MAX_THREADS + ", not " + threads);
        }
        if (rounds < 0) {
            return refuse("--rounds must not be negative, and is " + rounds);
        }
        EdgeList edges;
        try (InputStream in = open()) {
            edges = EdgeListReader.read(in);
        } catch (NoSuchFileException e) {
            return refuse(file + ": no such file");
        } catch (AccessDeniedException e) {
            return refuse(file + ": permission denied");
        } catch (EOFException e) {
            return refuse(file + ": the gzip data is cut short");
        } catch (IOException e) {
            return refuse(file + ": " + e.getMessage());
        }
        long maxBytes = (1L << 30) + 128L * edges.nodes() + 32L * edges.edges();
        long left = buildOnce(edges, maxBytes) + (rounds > 0 ? churn(edges, maxBytes) : 0);
        return left == 0 ? 0 : 1;
    }

    private InputStream open() throws IOException {
        return file != null
                ? Files.newInputStream(file)
                : Objects.requireNonNull(GraphCommand.class.getResourceAsStream("cpython-heap.txt.gz"));
    }

    /** Returns the objects left. */
    private long buildOnce(EdgeList edges, long maxBytes) {
        try (Heap heap = Heap.builder().maxBytes(maxBytes).build();
                SharedGraph graph = new SharedGraph(heap, edges, threads)) {
            heap.gc().disable();
            long start = System.nanoTime();
            graph.allocate();
            long references = graph.link();
            long built = System.nanoTime();
            long objects = heap.stats().liveObjects();
            graph.drop();
            long dropped = System.nanoTime();
            HeapStats before = heap.stats();
            heap.gc().collect();
            long collected = System.nanoTime();
            HeapStats after = heap.stats();

            print("objects: %d", objects);
            print("references: %d", references);
            print("freed by count: %d", objects - before.liveObjects());
            print("freed by cycle pass: %d", before.liveObjects() - after.liveObjects());
            print("live at end: %d", after.liveObjects());
            print("%nOnce, on %d thread%s, with the JVM still cold:", threads, threads == 1 ? "" : "s");
            print("  build       %s", rate(objects + references, "operations", built - start));
            print("  drop        %s", rate(objects, "releases", dropped - built));
            print("  collect     %s", rate(before.liveObjects(), "objects", collected - dropped));
            print("  pause       %.2f ms", millis(after.totalPause().minus(before.totalPause())));
            return after.liveObjects();
        }
    }

    /** Returns the objects left. */
    private long churn(EdgeList edges, long maxBytes) {
        try (Heap heap = Heap.builder().maxBytes(maxBytes).build();
                SharedGraph graph = new SharedGraph(heap, edges, threads)) {
            long operations = 0;
            long start = System.nanoTime();
            for (int round = 0; round < rounds; round++) {
                operations += graph.allocate() + graph.link() + graph.rewire(round) + graph.drop();
            }
            long nanos = System.nanoTime() - start;
            HeapStats stats = heap.stats();
            heap.gc().collect();
            heap.verify();
            long left = heap.stats().liveObjects();

            print(
                    "%nRebuilt, rewired and dropped %d time%s under automatic collection:",
                    rounds, rounds == 1 ? "" : "s");
            print("  throughput  %s", rate(operations, "operations", nanos));
            print("  collections %d, which found %d objects dead", stats.collections(), stats.collectedObjects());
            print(
                    "  pauses      %d, mean %.2f ms, longest %.2f ms",
                    stats.pauses(),
                    millis(stats.totalPause()) / Math.max(1, stats.pauses()),
                    millis(stats.longestPause()));
            print("  peak memory %.1f MiB", stats.peakReservedBytes() / (double) (1 << 20));
            print("  left        %d objects after a last collection", left);
            return left;
        }
    }

    private static String rate(long count, String of, long nanos) {
        return String.format(Locale.ROOT, "%.1f million %s a second (%.1f ms)", 1e3 * count / nanos, of, nanos / 1e6);
    }

    private static double millis(Duration duration) {
        return duration.toNanos() / 1e6;
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private void print(String format, Object... values) {
        out.println(String.format(Locale.ROOT, format, values));
    }

    private int refuse(String message) {
        err.println(message);
        return CommandLine.ExitCode.USAGE;
    }
}
