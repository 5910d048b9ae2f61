package dev.unknot.examples.cache;

import dev.unknot.Heap;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Mutator;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Threads read sections of documents through one weak cache, in a temporary folder. */
@Command(name = "./run cache", description = "Share a weak cache of documents, whose finalizers close their files.")
public final class CacheCommand implements Callable<Integer> {
    private static final int DOCUMENTS = 200;
    private static final int THREADS = 4;
    private static final int READS = 25_000;
    private static final int READS_PER_COLLECTION = 500;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final PrintStream out;

    CacheCommand(PrintStream out) {
        this.out = out;
    }

    public static void main(String[] args) {
        System.exit(new CommandLine(new CacheCommand(System.out)).execute(args));
    }

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException {
        Path folder = Files.createTempDirectory("unknot-cache");
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try (Heap heap = Heap.builder().build();
                Mutator m = heap.mutator()) {
            for (int i = 0; i < DOCUMENTS; i++) {
                Documents.write(folder, "doc" + i);
            }
            Documents documents = new Documents(heap, m, folder);
            long right = 0;
            for (Future<Long> reader :
                    threads.invokeAll(Collections.<Callable<Long>>nCopies(THREADS, () -> read(heap, documents)))) {
                right += reader.get();
            }
            heap.gc().collect();
            heap.finalization().awaitDelivery(Duration.ofMinutes(1));
            out.println("sections read correctly: " + right + " of " + THREADS * READS);
            out.println("files opened: " + documents.opened);
            out.println("files closed by finalizers: " + documents.closed);
            out.println("cached at end: " + documents.cached(m));
            return right == THREADS * READS && documents.opened.get() == documents.closed.get()
                    ? CommandLine.ExitCode.OK
                    : CommandLine.ExitCode.SOFTWARE;
        } finally {
            threads.shutdown();
            try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
                for (Path file : files) {
                    Files.delete(file);
                }
            }
            Files.delete(folder);
        }
    }

    /** Each section is dropped when the next is read. Its document stays cached until a collection finds the cycle. */
    private static long read(Heap heap, Documents documents) throws IOException {
        long right = 0;
        try (Mutator m = heap.mutator();
                Handle current = m.handle(Refs.NULL)) {
            for (int i = 1; i <= READS; i++) {
                String name = "doc" + ThreadLocalRandom.current().nextInt(DOCUMENTS);
                int index = i % 4;
                current.setStolen(m, documents.section(m, name, index));
                right += documents.read(m, current.peek()).equals(Documents.textOf(name, index)) ? 1 : 0;
                // The collector feels memory, not open files.
                if (i % READS_PER_COLLECTION == 0) {
                    heap.gc().collect();
                }
            }
        }
        return right;
    }
}
