package dev.unknot.examples.leaks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class LeaksCommandTest {
    @Test
    void outputNamesTheLeakThePathAndBothReleasesByTheirTrueLines(@TempDir Path folder) throws Exception {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        Path dot = folder.resolve("leak.dot");
        assertThat(new CommandLine(new LeaksCommand(new PrintStream(printed))).execute("--dot", dot.toString()))
                .isZero();

        List<String> source = Files.readAllLines(Path.of("src/main/java/dev/unknot/examples/leaks/LeaksCommand.java"));
        String output = Pattern.compile("\\S+\\(LeaksCommand.java:(\\d+)\\)")
                .matcher(printed.toString())
                .replaceAll(line ->
                        "<" + source.get(Integer.parseInt(line.group(1)) - 1).strip() + ">");
        assertThat(output)
                .contains("1 leak root, keeping 480000 bytes alive", "allocated at <long top = m.allocate(page);>")
                .containsPattern("has an outside count.*\\R  .parent -> .*\\R  .right -> .*\\R  .right -> ")
                .contains("UNMATCHED get at <long child = m.get(top, left);>")
                .contains("freed by release at <m.release(draft);>", "now used by release at <m.release(draft);>");
        assertThat(dot).content().startsWith("digraph").containsOnlyOnce("held from outside");
    }
}
