package dev.unknot.examples.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class CacheCommandTest {
    @Test
    void everyFileThatWasOpenedIsClosedAndNoneTooSoon() throws Exception {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        assertThat(new CacheCommand(new PrintStream(printed)).call()).isZero();
        assertThat(printed.toString())
                .containsPattern(
                        "correctly: 100000 of 100000\\Rfiles opened: (\\d{3,})\\Rfiles closed by finalizers: \\1\\R")
                .contains("cached at end: 0");
    }
}
