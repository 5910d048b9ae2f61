package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class StartupTest {
    private static final String FLAG = "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED";

    @Test
    void missingAgronaFlagGivesOneMessageWithTheFlag() throws Exception {
        assertThat(run())
                .contains("Unknot needs this JVM flag: --add-opens java.base/jdk.internal.misc=ALL-UNNAMED")
                .doesNotContain("Caused by");
    }

    @Test
    void tooLittleDirectMemoryGivesAFlagThatWorks() throws Exception {
        String output = run(FLAG, "-XX:MaxDirectMemorySize=8m");
        Matcher advice = Pattern.compile("-XX:MaxDirectMemorySize=\\d+m").matcher(output);
        assertThat(advice.find()).as(output).isTrue();
        assertThat(output).contains("still usable").doesNotContain("OutOfMemoryError");
        assertThat(run(FLAG, advice.group())).contains("raise maxBytes", "still usable");
    }

    private static String run(String... flags) throws Exception {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(flags));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), FillsItsHeap.class.getName()));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        return new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }

    static final class FillsItsHeap {
        public static void main(String[] args) {
            try (Heap heap = Heap.builder().maxBytes(32 << 20).build();
                    Mutator m = heap.mutator()) {
                ArrayType array = heap.arrayType("Array");
                long last = Refs.NULL;
                try {
                    while (true) {
                        last = m.allocate(array, 100);
                    }
                } catch (HeapFullException full) {
                    System.out.println(full.getMessage());
                }
                m.release(last);
                m.allocate(array, 100);
                heap.verify();
                System.out.println("still usable");
            }
        }
    }
}
