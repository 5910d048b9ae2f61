package dev.unknot.collector.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class DurationsTest {
    @Test
    void percentileIsNeverLowAndAtMostASixteenthHigh() {
        long[] samples = new SplittableRandom(1)
                .doubles(1000, 0, 39)
                .mapToLong(log -> (long) Math.pow(2, log))
                .sorted()
                .toArray();
        Durations durations = new Durations();
        assertThat(durations.percentile(50)).isZero();
        Arrays.stream(samples).forEach(durations::add);
        for (int percent = 1; percent <= 100; percent++) {
            long exact = samples[percent * 10 - 1];
            assertThat(durations.percentile(percent)).isBetween(exact, exact + exact / 16);
        }
        assertThatIllegalArgumentException().isThrownBy(() -> durations.percentile(Double.NaN));
    }
}
