package dev.unknot.stress.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScenarioTest {
    @ParameterizedTest
    @CsvSource({
        "nodes.txt, false",
        "nodes.txt, true",
        "containers.txt, false",
        "containers.txt, true",
        "finalizers.txt, false",
        "finalizers.txt, true",
        "legacy.txt, false",
        "legacy.txt, true"
    })
    void scenariosMatchCPython(String name, boolean confined) throws Exception {
        String file =
                Files.readString(Path.of(getClass().getResource("/" + name).toURI()));
        assertThat(file.strip().split("\n\n"))
                .hasSize(name.equals("finalizers.txt") ? 100 : 50)
                .allSatisfy(expected -> assertThat(run(expected.replaceAll(" => .*", ""), confined))
                        .isEqualTo(expected));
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
        "pop a, not a list",
        "jump, unknown command"
    })
    void badLineIsReportedWithItsNumber(String line, String cause) {
        assertThatThrownBy(() -> run("scenario s\nnew a node\n" + line))
                .hasMessageStartingWith("line 3: ")
                .hasMessageContaining(cause);
    }

    private static String run(String text) {
        return run(text, false);
    }

    private static String run(String text, boolean confined) {
        StringJoiner out = new StringJoiner("\n");
        ScenarioCommand.run(text.lines().toList(), confined, out::add);
        return out.toString();
    }
}
