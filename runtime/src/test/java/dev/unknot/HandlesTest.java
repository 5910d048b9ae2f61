package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.heap.Refs;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HandlesTest extends HeapFixture {
    @Test
    void scopeReleasesEverythingOnAnyExit() {
        long kept = leafOf(1);
        assertThatIllegalStateException().isThrownBy(() -> {
            try (Scope scope = m.scope()) {
                IntStream.range(0, 100).forEach(i -> scope.own(leafOf(i)));
                scope.own(Refs.NULL);
                scope.keepAlive(kept);
                m.release(kept);
                assertThat(m.getLong(kept, value)).isOne();
                throw new IllegalStateException();
            }
        });
        assertThat(live()).isZero();
    }

    @Test
    void scopeReleasesTheRestAfterOneThatWasAlreadyFreed() {
        Scope scope = m.scope();
        scope.own(leafOf(1));
        m.release(scope.own(leafOf(2)));
        scope.own(leafOf(3));
        assertInvalid(scope::close, "not live");
        scope.close();
        assertThat(live()).isZero();
    }

    @Test
    void scopeRefusesAnotherThreadOrALateCallAndConsumesTheArgument() throws Exception {
        Scope scope = m.scope();
        scope.own(leafOf(1));
        assertThatThrownBy(elsewhere(mine -> scope.own(mine.allocate(leaf)))::get)
                .hasMessageContaining("belongs to Thread");
        assertThatThrownBy(elsewhere(mine -> {
                    scope.close();
                    return null;
                })::get)
                .hasMessageContaining("belongs to Thread");
        assertThat(live()).isOne();
        scope.close();
        assertThatIllegalStateException()
                .isThrownBy(() -> scope.own(leafOf(2)))
                .withMessageContaining("scope is closed");
        assertThat(live()).isZero();
    }

    @Test
    void scopeOutlivesItsMutatorAndOwnersOutliveTheHeap() {
        Scope first = m.scope();
        first.own(leafOf(1));
        Scope second = m.scope();
        second.own(leafOf(2));
        Handle handle = m.handle(leafOf(3));
        m.close();
        first.close();
        assertThat(live()).isEqualTo(2);
        closeUnverified();
        second.close();
        handle.close();
        assertThat(handle).hasToString("Handle[closed]");
    }

    @Test
    void handleCrossesThreadsIsReassignedAndClosesOnce() throws Exception {
        use(heap.confiningMutator());
        long first = leafOf(1);
        Handle handle = m.handle(first);
        long second = elsewhere(mine -> {
                    assertThat(mine.getLong(handle.peek(), value)).isOne();
                    handle.setStolen(mine, mine.allocate(leaf));
                    handle.set(mine, handle.peek());
                    return handle.get(mine);
                })
                .get();
        assertThat(m.isLive(first)).isFalse();
        spawn(() -> {
                    handle.close();
                    return null;
                })
                .get();
        handle.close();
        assertThat(m.count(second)).isOne();
    }

    @Test
    void closedHandleRefusesAndConsumes() {
        Handle handle = m.handle(leafOf(1));
        handle.close();
        assertThatIllegalStateException().isThrownBy(handle::peek).withMessage("This handle is closed");
        assertThatIllegalStateException().isThrownBy(() -> handle.get(m));
        assertThatIllegalStateException().isThrownBy(() -> handle.setStolen(m, leafOf(2)));
        assertThat(live()).isZero();
    }

    @Test
    void handleRefusesAStaleReferenceAndAForeignMutator() {
        long stale = leafOf(1);
        m.release(stale);
        assertInvalid(() -> m.handle(stale), "not live");
        try (Heap second = Heap.builder().build();
                Handle handle = m.handle(leafOf(2))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> handle.get(second.mutator()))
                    .withMessageContaining("different heaps");
        }
    }

    @Test
    void constantLivesUntilTheHeapReleasesItAsItCloses() throws Exception {
        use(heap.confiningMutator());
        List<Long> finalized = new ArrayList<>();
        heap.finalization().setFinalizer(leaf, (mine, object) -> finalized.add(mine.getLong(object, value)));
        long constant = m.constant(leafOf(1));
        m.constant(leafOf(2));
        gc.collect();
        assertThat(elsewhere(mine -> mine.getLong(constant, value)).get()).isOne();
        assertThat(finalized).isEmpty();
        verifyAndClose();
        assertThat(finalized).containsExactly(2L, 1L);
    }
}
