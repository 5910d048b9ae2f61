package dev.unknot.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadmeTest {
    @ParameterizedTest
    @ValueSource(strings = {"README.md", "docs/containers.md", "docs/finalization.md", "docs/bridge.md"})
    void firstExampleCompilesAndPrintsWhatItsCommentsSay(String page, @TempDir Path folder) throws Exception {
        Matcher example =
                Pattern.compile("```java\n(.*?)```", Pattern.DOTALL).matcher(Files.readString(Path.of("..", page)));
        assertThat(example.find()).isTrue();
        Path source = Files.writeString(folder.resolve("Example.java"), example.group(1));
        List<String> promised = Pattern.compile("// prints (.*)")
                .matcher(example.group(1))
                .results()
                .map(line -> line.group(1))
                .toList();

        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        source.toString())
                .redirectErrorStream(true)
                .start();
        assertThat(java.inputReader().lines()).isNotEmpty().containsExactlyElementsOf(promised);
        assertThat(java.waitFor()).isZero();
    }
}
