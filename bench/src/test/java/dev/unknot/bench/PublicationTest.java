package dev.unknot.bench;

import static dev.unknot.bench.RatioTest.score;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PublicationTest {
    private final List<Outcome> outcomes = List.of(new Outcome(
            new Comparison("work", "Peer", 3, "unknot", harness -> List.of()),
            List.of(score("unknot", "", 9, 10, 11), score("peer", "", 20, 20, 20))));

    @Test
    void publishingRewritesOnlyItsOwnSection(@TempDir Path docs) throws Exception {
        Path page = Files.writeString(docs.resolve("benchmarks.md"), "# B\n\n## JDK 17\n\nstale\n\n## Later\n\nkept\n");
        new Publication(17, "A machine.", outcomes).writeTo(docs);
        String once = Files.readString(page);
        assertThat(once)
                .startsWith("# B\n\n## JDK 17\n\nA machine.\n")
                .contains("| `work` | **2** (1.8 to 2.2) | 3, missed | 10 ± 1 | peer 20 ± 0 |\n")
                .doesNotContain("stale")
                .endsWith("|\n\n## Later\n\nkept\n");

        new Publication(17, "A machine.", outcomes).writeTo(docs);
        new Publication(25, "Another.", outcomes).writeTo(docs);
        assertThat(Files.readString(page)).startsWith(once + "\n## JDK 25\n\nAnother.\n");
        assertThat(DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(docs.resolve("benchmarks-jdk25.svg").toFile())
                        .getDocumentElement()
                        .getTextContent())
                .contains("work against Peer");
    }
}
