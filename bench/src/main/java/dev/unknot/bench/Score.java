package dev.unknot.bench;

import java.util.Locale;
import java.util.stream.DoubleStream;
import org.openjdk.jmh.util.ListStatistics;

/**
 * One measurement. Times are nanoseconds for an operation or object.
 *
 * @param name the benchmark method, or the peer
 * @param variant the case measured, or empty
 * @param nanos the median iteration
 * @param low the first quartile
 * @param high the third quartile
 * @param remark what else was measured, or empty
 */
record Score(String name, String variant, double nanos, double low, double high, String remark) {
    static Score of(String name, String variant, DoubleStream iterations, String remark) {
        ListStatistics times = new ListStatistics(iterations.toArray());
        return new Score(
                name, variant, times.getPercentile(50), times.getPercentile(25), times.getPercentile(75), remark);
    }

    /** The reverse of {@link #toRow}. */
    static Score fromRow(String row) {
        String[] cells = row.split("\t", -1);
        return new Score(
                cells[0],
                cells[1],
                Double.parseDouble(cells[2]),
                Double.parseDouble(cells[3]),
                Double.parseDouble(cells[4]),
                cells[5]);
    }

    String toRow() {
        return String.join("\t", name, variant, "" + nanos, "" + low, "" + high, remark);
    }

    /** For a variant that is to be compared with the others. */
    Score asContender(String prefix) {
        return new Score(prefix + " " + variant, "", nanos, low, high, remark);
    }

    @Override
    public String toString() {
        return String.format(
                        Locale.ROOT,
                        "%-24s %10.2f ns  (%.2f to %.2f)  %s",
                        (name + " " + variant).strip(),
                        nanos,
                        low,
                        high,
                        remark)
                .stripTrailing();
    }
}
