package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.bridge.Wrapper;
import dev.unknot.heap.ValueType;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Cells and wrappers, each by itself. */
@Timeout(100)
class BridgeTest extends BridgeFixture {

    @Test
    void cellIsTheSameEachTimeByIdentityAndKeepsItsObjectWhileCounted() {
        use(heap.confiningMutator());
        Object object = new String("text");
        WeakReference<Object> witness = new WeakReference<>(object);
        long cell = bridge.cellOf(m, object);
        assertThat(bridge.cellOf(m, object)).isEqualTo(cell);
        long other = bridge.cellOf(m, "text");
        assertThat(other).isNotEqualTo(cell);
        assertThat(m.isShared(cell)).isTrue();
        assertThat(m.typeOf(cell)).isEqualTo(ValueType.JVM_CELL);
        long dict = m.allocate(heap.dictType("Cells", ValueType.JVM_CELL, ValueType.JVM_CELL));
        dicts.putStolen(dict, cell, other);
        m.release(cell);
        m.release(cell);
        object = null;

        bridge.collect();
        assertThat(bridge.objectOf(m, cell) == witness.get()).isTrue();
        assertThat(heap.stats().cells()).isEqualTo(2);
        m.release(dict);
        System.gc();
        assertThat(witness.get()).isNull();
        assertThat(heap.stats().cells()).isZero();
    }

    @Test
    void objectsWithOneIdentityHashKeepTheirOwnCells() {
        List<Object> objects = Stream.generate(Object::new).limit(300_000).toList();
        assertThat(objects.stream().map(System::identityHashCode).distinct().count())
                .isLessThan(objects.size());
        long[] cells =
                objects.stream().mapToLong(object -> bridge.cellOf(m, object)).toArray();
        IntStream.range(0, cells.length).filter(i -> i % 2 == 0).forEach(i -> m.release(cells[i]));
        assertThat(IntStream.range(0, cells.length)
                        .filter(i -> i % 2 == 1)
                        .allMatch(i -> bridge.objectOf(m, cells[i]) == objects.get(i)))
                .isTrue();
        assertThat(heap.stats().cells()).isEqualTo(150_000);
    }

    @Test
    void wrapperIsTheSameEachTimeOwnsOneCountAndClosesOnce() {
        long object = finalizable(1);
        Wrapper wrapper = bridge.wrapperOf(m, object);
        assertThat(bridge.wrapperOf(m, object)).isSameAs(wrapper);
        assertThat(wrapper.get(m)).isEqualTo(object);
        assertThat(m.count(object)).isEqualTo(3);
        m.release(object);
        wrapper.close();
        wrapper.close();
        assertThatIllegalStateException().isThrownBy(() -> wrapper.get(m)).withMessage("This wrapper is closed");
        Wrapper second = bridge.wrapperOf(m, object);
        assertThat(second).isNotSameAs(wrapper);
        m.release(object);
        second.close();
        assertThat(events).containsExactly("finalize 1");
    }

    @Test
    void misuseIsRefused() {
        assertInvalid(() -> bridge.objectOf(m, mortal(1)), "not a cell");
        assertInvalid(() -> bridge.wrapperOf(m, n(1)), "not immediate");
        assertThatNullPointerException().isThrownBy(() -> bridge.cellOf(m, null));
        Wrapper wrapper = bridge.wrapperOf(m, mortal(2));
        verifyAndClose();
        wrapper.close();
        assertThatIllegalStateException().isThrownBy(() -> wrapper.get(m)).withMessage("The heap is closed");
    }

    @Test
    void unreachableWrapperIsReleasedByAThreadThatEndsAtClose() throws Exception {
        CompletableFuture<Thread> reaper = new CompletableFuture<>();
        long object = finalizable(1, (mine, self) -> reaper.complete(Thread.currentThread()));
        bridge.wrapperOf(m, object);
        m.release(object);
        System.gc();
        assertThat(reaper.get().getName()).isEqualTo("unknot-wrappers");
        verifyAndClose();
        reaper.get().join();
    }

    @Test
    void closeAndCleanupAndTheHeapsCloseRaceToReleaseOnce() throws Exception {
        for (int round = 0; round < 10; round++) {
            use(Heap.builder());
            long object = mortal(1);
            Future<Void> churn = elsewhere(mine -> {
                for (int i = 0; ; i++) {
                    long holder = mine.allocate(node);
                    mine.set(holder, next, object);
                    Wrapper wrapper = bridge.wrapperOf(mine, holder);
                    mine.release(holder);
                    mine.release(wrapper.get(mine));
                    if (i % 2 == 0) {
                        wrapper.close();
                    }
                }
            });
            bridge.collect();
            heap.verify();
            closeUnverified();
            assertThatThrownBy(churn::get).cause().hasMessage("The heap is closed");
        }
    }

    @Test
    void linksAppearInReportsPathsAndStatistics() {
        long object = mortal(1);
        Peer peer = tie(object);
        long cell = m.peek(object, left);
        m.release(object);
        assertThat(heap.diagnostics().leaks()).hasToString("no leaks; JVM wrappers keep 80 bytes alive");
        assertThat(heap.diagnostics().whyAlive(cell).toString())
                .contains("has a JVM wrapper", ".left -> JVM_CELL@", "of a " + Peer.class.getName());
        assertThat(List.of(heap.stats().cells(), heap.stats().wrappers())).containsOnly(1L);
        Reference.reachabilityFence(peer);
    }
}
