package dev.unknot.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;
import org.HdrHistogram.Histogram;

/**
 * Replaces random trees in a large forest, first flat out and then at a fixed rate. Each contender has a process of its
 * own, so that its resident memory can be read. It prints the latencies and that memory, then its times for an object.
 */
final class BigHeap {
    /** Every contender may use so much for each live object, which is twice what Unknot's and ZGC's take. */
    private static final long BYTES_AN_OBJECT = 64;
    /** The part of Unknot's allowance that goes to its JVM heap. */
    private static final long OUR_JVM_BYTES = 32 << 20;

    private static final int CYCLIC_ONE_IN = 20;
    /** Well below what each contender manages flat out, but for ZGC when memory is tight. */
    private static final long PERIOD_NANOS = 25_000;
    /** Each phase replaces the forest so many times over. */
    private static final int TURNOVERS = 7;

    private static final int ITERATIONS = 3;

    private final Forest forest;
    private final int trees;
    private final SplittableRandom random = new SplittableRandom(1);

    /** Who keeps the forest. */
    enum Contender {
        UNKNOT("unknot", "-XX:+UseG1GC"),
        G1("g1", "-XX:+UseG1GC"),
        ZGC("zgc", "-XX:+UseZGC");

        final String label;
        private final String collector;

        Contender(String label, String collector) {
            this.label = label;
            this.collector = collector;
        }

        List<String> command(int objects) {
            long jvmBytes = this == UNKNOT ? OUR_JVM_BYTES : objects * BYTES_AN_OBJECT;
            return List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                    "-XX:MaxDirectMemorySize=4g",
                    collector,
                    "-Xms" + (jvmBytes >> 20) + "m",
                    "-Xmx" + (jvmBytes >> 20) + "m",
                    "-cp",
                    System.getProperty("java.class.path"),
                    BigHeap.class.getName(),
                    name(),
                    Integer.toString(objects));
        }
    }

    private BigHeap(Contender contender, int objects) {
        trees = objects / Forest.TREE_SIZE;
        forest = contender == Contender.UNKNOT
                ? new Forest.Managed(trees, objects * BYTES_AN_OBJECT - OUR_JVM_BYTES)
                : new Forest.Plain(trees);
        for (int i = 0; i < trees; i++) {
            forest.replace(i, random.nextInt(CYCLIC_ONE_IN) == 0);
        }
    }

    public static void main(String[] args) throws IOException {
        BigHeap run = new BigHeap(Contender.valueOf(args[0]), Integer.parseInt(args[1]));
        run.flatOut(2);
        double[] times = DoubleStream.generate(() -> run.flatOut(TURNOVERS))
                .limit(ITERATIONS)
                .toArray();
        System.out.println(run.atFixedRate() + "; peak resident " + Machine.peakResident());
        Arrays.stream(times).forEach(System.out::println);
    }

    private double flatOut(int turnovers) {
        long operations = (long) trees * turnovers;
        long start = System.nanoTime();
        for (long i = 0; i < operations; i++) {
            replaceOne();
        }
        return (System.nanoTime() - start) / (double) (operations * Forest.TREE_SIZE);
    }

    /**
     * An operation's latency runs from when it was due, so a pause counts against all that it holds up. Unknot goes on
     * until a turnover after a full collection, which is its worst pause.
     */
    private String atFixedRate() {
        Histogram latencies = new Histogram(TimeUnit.MINUTES.toNanos(10), 3);
        long fullBefore = forest.fullCollections();
        long due = System.nanoTime();
        for (long left = (long) trees * TURNOVERS; left > 0; left--, due += PERIOD_NANOS) {
            if (left == trees && fullBefore >= 0 && forest.fullCollections() == fullBefore) {
                left += trees;
            }
            while (System.nanoTime() - due < 0) {
                Thread.onSpinWait();
            }
            replaceOne();
            latencies.recordValue(System.nanoTime() - due);
        }
        return "median " + millis(latencies.getValueAtPercentile(50))
                + "; 99.9th percentile " + millis(latencies.getValueAtPercentile(99.9))
                + "; worst " + millis(latencies.getMaxValue())
                + (fullBefore < 0 ? "" : "; full collections " + (forest.fullCollections() - fullBefore));
    }

    private void replaceOne() {
        forest.replace(random.nextInt(trees), random.nextInt(CYCLIC_ONE_IN) == 0);
    }

    private static String millis(long nanos) {
        return Publication.figure(nanos / 1e6) + " ms";
    }
}
