package dev.unknot.stress.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScenarioTest {
    @TestFactory
    Stream<DynamicTest> nodesMatchCPython() throws Exception {
        String file =
                Files.readString(Path.of(getClass().getResource("/nodes.txt").toURI()));
        List<String> scenarios = List.of(file.strip().split("\n\n"));
        assertThat(scenarios).hasSize(50);
        return scenarios.stream()
                .map(expected -> DynamicTest.dynamicTest(
                        expected.lines().findFirst().orElseThrow(),
                        () -> assertThat(run(expected.replaceAll(" => .*", ""))).isEqualTo(expected)));
    }

    @Test
    void givenOutcomesAreIgnored() {
        assertThat(run("scenario s\nnew a leaf => freed a\n\n# note\ndrop a => result 9"))
                .isEqualTo("scenario s\nnew a leaf\n\n# note\ndrop a => freed a");
    }

    @ParameterizedTest
    @CsvSource({
        "drop b, not held",
        "set a 4 a, fields are 0 to 3",
        "set a 0, expected",
        "new a node, is taken",
        "new b blob, unknown kind",
        "collect 3, must be 0",
        "collect x, not a small number",
        "jump, unknown command"
    })
    void badLineIsReportedWithItsNumber(String line, String cause) {
        assertThatThrownBy(() -> run("scenario s\nnew a node\n" + line))
                .hasMessageStartingWith("line 3: ")
                .hasMessageContaining(cause);
    }

    private static String run(String text) {
        StringJoiner out = new StringJoiner("\n");
        ScenarioCommand.run(text.lines().toList(), out::add);
        return out.toString();
    }
}
