package dev.unknot.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import dev.unknot.Heap;
import dev.unknot.heap.ObjectType;
import dev.unknot.rc.Mutator;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;

class UnknotExtensionTest {
    @Test
    void exactlyTheFaultyTestsFailEachWithItsCause() {
        Map<String, String> outcomes = new HashMap<>();
        EngineTestKit.engine("junit-jupiter")
                .selectors(selectClass(Samples.class))
                .execute()
                .testEvents()
                .finished()
                .stream()
                .forEach(event -> outcomes.put(
                        event.getTestDescriptor().getDisplayName().replaceAll("\\(.*", ""),
                        event.getRequiredPayload(TestExecutionResult.class)
                                .getThrowable()
                                .map(e -> e.getMessage() + " +" + e.getSuppressed().length)
                                .orElse("passed")));

        assertThat(outcomes)
                .hasSize(7)
                .containsEntry("leavesOnlyACycleAndAConstant", "passed")
                .containsEntry("closesItsHeap", "passed")
                .containsEntry("failsEarly", "its own +0");
        assertThat(outcomes.get("leaks")).contains("Node", "Samples.leaks(UnknotExtensionTest.java:");
        assertThat(outcomes.get("leaksAHandle")).contains("STRING");
        assertThat(outcomes.get("releasesTooOften")).contains("released too often");
        assertThat(outcomes.get("hasAFinalizerThatThrows")).contains("finalizer or callback failed");
    }

    /** Run only by the test above. */
    @ExtendWith(UnknotExtension.class)
    static class Samples {
        private ObjectType node;

        @BeforeEach
        void declare(Heap heap) {
            node = heap.type("Node").ref("next").build();
        }

        @Test
        void leavesOnlyACycleAndAConstant(Mutator m) {
            long object = m.allocate(node);
            m.setStolen(object, node.refField("next"), object);
            m.constant(m.allocate(node));
        }

        @Test
        void closesItsHeap(Heap heap) {
            heap.close();
        }

        @Test
        void failsEarly(Mutator m) {
            m.allocate(node);
            throw new AssertionError("its own");
        }

        @Test
        void leaks(Mutator m) {
            m.allocate(node);
        }

        @Test
        void leaksAHandle(Mutator m) {
            m.handle(m.values().newString("kept"));
        }

        @Test
        void releasesTooOften(Mutator m) {
            long held = m.allocate(node);
            m.setStolen(m.constant(m.allocate(node)), node.refField("next"), held);
            m.release(held);
        }

        @Test
        void hasAFinalizerThatThrows(Heap heap, Mutator m) {
            heap.finalization().setFinalizer(node, (mine, self) -> {
                throw new IllegalStateException();
            });
            m.release(m.allocate(node));
        }
    }
}
