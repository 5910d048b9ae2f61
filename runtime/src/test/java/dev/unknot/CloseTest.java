package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What runs as a heap closes, and what it may still use. */
class CloseTest extends HeapFixture {
    private final List<String> events = new ArrayList<>();

    private void useHeap(boolean debug) {
        use(Heap.builder().debug(debug).errorHandler(e -> events.add(e.getMessage())));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void deadCyclesAreFinalizedWhileAllConstantsLive(boolean debug) {
        useHeap(debug);
        long table = m.constant(listOf(1, 2));
        long ring = ring(2);
        heap.finalization()
                .register(m, ring, (by, it) -> events.add("size " + by.lists().size(table)));
        m.release(ring);
        closeUnverified();
        assertThat(events).containsExactly("size 2");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void plainConstantsOutliveTheFinalizersOfWhatOtherConstantsHold(boolean debug) {
        useHeap(debug);
        long globals = m.constant(m.allocate(listType));
        long name = m.constant(values.intern("name"));
        for (long held : new long[] {m.allocate(node), ring(2)}) {
            heap.finalization()
                    .register(m, held, (by, it) -> events.add(by.values().stringValue(name)));
            lists.appendStolen(globals, held);
        }
        closeUnverified();
        assertThat(events).containsExactly("name", "name");
    }

    @Test
    void releasingAConstantIsFoundByVerifyAndAtClose() {
        useHeap(true);
        m.release(m.constant(leafOf(1)));
        assertThatThrownBy(heap::verify).hasMessageContainingAll("constant", "released too often");
        closeUnverified();
        assertThat(events).singleElement().asString().contains("already freed", "releasingAConstant");
    }

    @Test
    void verifyCountsAConstantAmongAnObjectsOwners() {
        long constant = m.constant(leafOf(1));
        long holder = m.allocate(node);
        m.setStolen(holder, next, constant);
        assertThatThrownBy(heap::verify).hasMessageContaining("has a count of 1, but 2");
        m.retain(constant);
    }
}
