package dev.unknot.stress.soak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.Heap;
import dev.unknot.debug.LeakCheck;
import dev.unknot.rc.Mutator;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class SoakTest {
    @Test
    void shortSoakFindsNoFault() {
        assertThat(new CommandLine(new SoakCommand()).execute("--seconds", "6", "--seed", "1"))
                .isZero();
    }

    @Test
    void shortSoakOfADebugHeapFindsNoFault() throws Exception {
        assertThat(Soak.run(
                        Heap.builder().debug(true).leakCheck(LeakCheck.THROW).maxBytes(32 << 20),
                        false,
                        3,
                        Duration.ofSeconds(3),
                        1))
                .endsWith("live at end: 0");
    }

    @Test
    void overwrittenObjectIsAFault() {
        try (Heap heap = Heap.builder().build();
                Mutator m = heap.mutator()) {
            Shapes shapes = new Shapes(heap);
            assertThatThrownBy(() -> shapes.check(m, m.allocate(shapes.node)))
                    .hasMessageContaining("lost its contents");
        }
    }
}
