package dev.unknot.examples.counted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.Heap;
import dev.unknot.debug.LeakCheck;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CountedCommandTest {
    @Test
    void scriptsRunAndUnwindAndLeaveNothing() {
        List<String> lines = new ArrayList<>();
        assertThat(new CountedCommand(lines::add).call()).isZero();
        assertThat(lines.stream().limit(5).map(line -> line.split(" => ")[1]))
                .containsExactly("1307674368000", "42", "error: division by zero", "-1", "error: unbalanced brackets");
        assertThat(lines.get(5)).matches("freed by cycle pass: [1-9]\\d*");
        assertThat(lines).endsWith("live at end: 0");
    }

    @ParameterizedTest
    @CsvSource({
        "(1 2), not a function",
        "(+ 1 (fn x x)), not a number",
        "(let x), too short",
        "(let x x x), not defined"
    })
    void wrongScriptLeaksNothingOnAHeapThatCollectsAtEveryAllocation(String script, String error) {
        try (Heap heap = Heap.builder()
                .debug(true)
                .collectAtEveryAllocation(true)
                .leakCheck(LeakCheck.THROW)
                .build()) {
            assertThatThrownBy(() -> new Interpreter(heap, heap.mutator()).run(script))
                    .hasMessageContaining(error);
            heap.verify();
        }
    }
}
