package dev.unknot.examples.graph;

import dev.unknot.Heap;
import dev.unknot.heap.ArrayType;
import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** One object for each node of an edge list, which a team of threads builds, rewires and drops together. */
final class SharedGraph implements AutoCloseable {
    private final Heap heap;
    private final EdgeList edges;
    private final ArrayType nodeType;
    private final int threads;
    private final ExecutorService team;

    /** The program's own count on each object. */
    private final @Owned long[] objects;

    SharedGraph(Heap heap, EdgeList edges, int threads) {
        this.heap = heap;
        this.edges = edges;
        this.threads = threads;
        nodeType = heap.arrayType("Node");
        team = Executors.newFixedThreadPool(threads);
        objects = new long[edges.nodes()];
    }

    /** What one thread does with its share of the nodes. It returns how many operations that took. */
    private interface Step {
        long run(Mutator m, int from, int to);
    }

    /** Returns the number of objects made. */
    long allocate() {
        return inParallel((m, from, to) -> {
            for (int node = from; node < to; node++) {
                objects[node] = m.allocate(nodeType, edges.degree(node));
            }
            return (long) to - from;
        });
    }

    /** Returns the number of references stored. */
    long link() {
        return inParallel((m, from, to) -> {
            long stored = 0;
            for (int node = from; node < to; node++) {
                for (int i = 0; i < edges.degree(node); i++, stored++) {
                    m.set(objects[node], i, objects[edges.target(node, i)]);
                }
            }
            return stored;
        });
    }

    /** Moves references at random over the whole graph, so that threads race for the same slots. */
    long rewire(long seed) {
        return inParallel((m, from, to) -> {
            SplittableRandom random = new SplittableRandom(seed + from);
            long operations = 0;
            for (int node = from; node < to; node++) {
                int other = random.nextInt(objects.length);
                if (edges.degree(node) > 0 && edges.degree(other) > 0) {
                    int slot = random.nextInt(edges.degree(node));
                    long mine = m.get(objects[node], slot);
                    long theirs = m.swap(objects[other], random.nextInt(edges.degree(other)), mine);
                    m.setStolen(objects[node], slot, theirs);
                    m.release(mine);
                    operations += 4;
                }
            }
            return operations;
        });
    }

    /** Returns the number of counts given up. */
    long drop() {
        return inParallel((m, from, to) -> {
            for (int node = from; node < to; node++) {
                m.release(objects[node]);
            }
            return (long) to - from;
        });
    }

    @Override
    public void close() {
        team.shutdown();
    }

    private long inParallel(Step step) {
        List<CompletableFuture<Long>> shares = IntStream.range(0, threads)
                .mapToObj(share -> CompletableFuture.supplyAsync(() -> runShare(step, share), team))
                .toList();
        return shares.stream().mapToLong(CompletableFuture::join).sum();
    }

    private long runShare(Step step, long share) {
        try (Mutator m = heap.mutator()) {
            return step.run(
                    m, (int) (objects.length * share / threads), (int) (objects.length * (share + 1) / threads));
        }
    }
}
