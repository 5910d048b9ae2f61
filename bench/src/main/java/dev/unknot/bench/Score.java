package dev.unknot.bench;

import java.util.Locale;
import java.util.stream.DoubleStream;

/**
 * One measurement.
 *
 * @param name the benchmark method, or the peer
 * @param variant the case measured, or empty
 * @param nanos the median time for an operation or object
 * @param least the best iteration
 * @param most the worst iteration
 * @param garbage JVM bytes allocated for each; not a number where there is no JVM
 */
record Score(String name, String variant, double nanos, double least, double most, double garbage) {
    static Score of(String name, String variant, DoubleStream iterations, double garbage) {
        double[] sorted = iterations.sorted().toArray();
        double median = (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
        return new Score(name, variant, median, sorted[0], sorted[sorted.length - 1], garbage);
    }

    /** For a variant that is to be compared with the others. */
    Score named(String newName) {
        return new Score(newName, "", nanos, least, most, garbage);
    }

    @Override
    public String toString() {
        String line = String.format(
                Locale.ROOT, "%-24s %10.2f ns  (%.2f to %.2f)", (name + " " + variant).strip(), nanos, least, most);
        return Double.isNaN(garbage) ? line : line + String.format(Locale.ROOT, "  %.3f bytes of JVM garbage", garbage);
    }
}
