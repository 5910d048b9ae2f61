package dev.unknot.examples.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class GraphCommandTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"1", "2", "7", "64"})
    void defaultGraphGivesCPythonsAnswersAtAnyThreadCount(String threads) {
        assertThat(run("--threads", threads, "--rounds", "2")).isZero();
        assertThat(out.toString().lines())
                .startsWith(
                        "objects: 105624",
                        "references: 243004",
                        "freed by count: 5974",
                        "freed by cycle pass: 99650",
                        "live at end: 0");
    }

    @Test
    void leafOfADeadCycleIsFreedByThePass() throws IOException {
        assertThat(run(file("top a\na b\nb a\nb leaf\n"), "--threads", "9")).isZero();
        assertThat(out.toString().lines())
                .startsWith("objects: 4", "references: 4", "freed by count: 1", "freed by cycle pass: 3");
    }

    @Test
    void emptyFileIsAnEmptyGraph() throws IOException {
        assertThat(run(file(""))).isZero();
        assertThat(out.toString()).startsWith("objects: 0").doesNotContain("NaN");
    }

    @Test
    void badInputGetsOneLineEachAndNoOutput() throws IOException {
        assertThat(run(file("a b\nc\n"))).isEqualTo(2);
        assertThat(run(folder.resolve("absent").toString())).isEqualTo(2);
        assertThat(run(folder.toString())).isEqualTo(2);
        assertThat(run("--threads", "0")).isEqualTo(2);
        assertThat(run("--rounds", "-1")).isEqualTo(2);
        assertThat(err.toString()).hasLineCount(5).contains("edges: line 2:", "no such file", "--threads", "--rounds");
        assertThat(out.toString()).isEmpty();
    }

    private String file(String text) throws IOException {
        return Files.writeString(folder.resolve("edges"), text).toString();
    }

    private int run(String... args) {
        return new CommandLine(new GraphCommand(new PrintStream(out), new PrintStream(err))).execute(args);
    }
}
