package dev.unknot.examples.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.StringJoiner;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EdgeListReaderTest {
    /** A holds B twice, and B holds C. */
    private static final String EXPECTED = "0>1 0>1 1>2";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a b\na b\nb c",
                "  a   b  \r\n\r\na\tb\r\nb c\r\n",
                "a,b\ra , b\rb,c,\r",
                "a;b;0,5\na;b;1,5\n;;\nb;c;2,5\n",
                "a b\na,b\nb;c\n",
                "# one, two\n\na b # first, and best\n  # indented\na b\nb c\n",
                "source,target\na,b\na,b\nb,c\n",
                "sep=;\n\"Source\";\"Target\";Weight\na;b;1\na;b;2\nb;c;3\n",
                "target,source\nb,a\nb,a\nc,b\n",
                "a b {'w': 1, 'x': 2}\na b {'w': 1, 'x': 2}\nb c {'w': 1, 'x': 2}\n",
                "New York,New Delhi\nNew York, New Delhi # again\nNew Delhi,New Haven\n",
                "Doe, J\tDoe, K\nDoe, J\t\tDoe, K\nDoe, K\tDoe, L\n",
                "\"a, \"\"1\"\"\",b\n\"a, \"\"1\"\"\",\"b\"\nb,c#\n",
                "source x\nsource x\nx target\n",
                "\u00e0 \u0105\n\u00e0 \u0105\n\u0105 \u4e2d\n"
            })
    void everyLayoutAndEncodingGivesTheSameGraph(String text) throws IOException {
        for (Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
            for (String mark : List.of("", "\ufeff")) {
                byte[] bytes = (mark + text).getBytes(charset);
                assertThat(read(bytes))
                        .as("%s, mark %d", charset, mark.length())
                        .isEqualTo(EXPECTED);
                assertThat(read(gzip(bytes))).isEqualTo(EXPECTED);
            }
        }
    }

    @Test
    void latin1NamesStayDistinct() throws IOException {
        assertThat(read("\u00e9 \u00e8\n\u00e9 \u00e8\n\u00e8 \u00ea".getBytes(StandardCharsets.ISO_8859_1)))
                .isEqualTo(EXPECTED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"lonely", "a,", ",b", "a,,b", "\"open b", "a # b", "\u00e9"})
    void badLineIsReportedWithItsNumber(String line) {
        for (String good : List.of("a b\n", "a,b\n")) {
            assertThatThrownBy(() -> read(("# title\n" + good + "\n" + line).getBytes(StandardCharsets.UTF_8)))
                    .hasMessageStartingWith("line 4: expected two names")
                    .hasMessageEndingWith(line);
        }
    }

    private static String read(byte[] bytes) throws IOException {
        EdgeList edges = EdgeListReader.read(new ByteArrayInputStream(bytes));
        StringJoiner text = new StringJoiner(" ");
        for (int node = 0; node < edges.nodes(); node++) {
            for (int i = 0; i < edges.degree(node); i++) {
                text.add(node + ">" + edges.target(node, i));
            }
        }
        return text.toString();
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    @Test
    void titleAboveAHeaderIsNotTakenForAnEdge() {
        assertThatThrownBy(() -> read("Heap export\nsource,target\na,b\n".getBytes(StandardCharsets.UTF_8)))
                .hasMessageStartingWith("line 2: ")
                .hasMessageContaining("Start a title with #");
    }
}
