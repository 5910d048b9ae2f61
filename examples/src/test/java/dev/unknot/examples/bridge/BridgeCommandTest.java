package dev.unknot.examples.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class BridgeCommandTest {
    @Test
    void unrootedPairsAreFreedAndRootedOnesIntact() {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        assertThat(new BridgeCommand(new PrintStream(printed)).call()).isZero();
        assertThat(printed.toString().lines()).endsWith("unrooted freed: 9000 of 9000", "rooted intact: 1000 of 1000");
    }
}
