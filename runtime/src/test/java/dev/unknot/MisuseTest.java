package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Slots;
import dev.unknot.rc.Mutator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MisuseTest extends HeapFixture {
    @Test
    void madeUpReferenceIsRefused() {
        long real = ring(1);
        // Neighbours, which a flipped bit of the slot number lands on.
        IntStream.range(0, 5000).forEach(i -> m.allocate(node));
        SplittableRandom random = new SplittableRandom(1);
        List<Long> forgeries = new ArrayList<>(List.of(2L, 4096L, -2L, Long.MIN_VALUE, Long.MAX_VALUE - 1));
        for (int bit = 1; bit < Long.SIZE; bit++) {
            forgeries.add(real ^ (1L << bit));
            forgeries.add(random.nextLong() & ~1L);
        }
        for (long forged : forgeries) {
            assertThat(m.isLive(forged)).isFalse();
            assertInvalid(() -> m.retain(forged), "not a reference at all");
            assertInvalid(() -> m.release(forged), "not a reference at all");
            assertInvalid(() -> m.get(forged, next), "not a reference at all");
            assertInvalid(() -> m.set(real, next, forged), "not a reference at all");
            assertInvalid(() -> m.length(forged), "not a reference at all");
        }
        assertInvalid(() -> m.get(real | 1, next), "not immediate");
        assertInvalid(() -> m.get(Refs.NULL, next), "not null");
        assertThat(m.count(real)).isEqualTo(2);
    }

    @Test
    void dataThatImitatesAHeaderRevivesNoStaleReference() {
        long[] stale = new long[2000];
        Arrays.setAll(stale, i -> m.allocate(node));
        Arrays.stream(stale).forEach(m::release);
        long keepsSegment = leafOf(0);
        heap.trim();

        ObjectType.Builder builder = heap.type("Wide");
        IntStream.range(0, 100).forEach(i -> builder.int64("f" + i));
        ObjectType wide = builder.build();

        for (int i = 0; i < 70; i++) {
            long imitator = m.allocate(wide);
            assertThat(Slots.page(imitator)).isEqualTo(Slots.page(stale[0]));
            for (int f = 0; f < 100; f++) {
                int offset = Slots.slot(imitator) * 896 + 16 + 8 * f;
                m.setLong(imitator, wide.longField("f" + f), (stale[offset / 32] & Slots.STAMP_MASK) + 1);
            }
        }
        assertThat(Arrays.stream(stale).filter(m::isLive)).isEmpty();
        assertThat(m.isLive(keepsSegment)).isTrue();
    }

    @Test
    void fieldOfAnotherTypeIsRefused() {
        long a = leafOf(1);
        long elements = m.allocate(array, 2);
        assertInvalid(() -> m.get(a, next), "is of type Leaf, but Node.next");
        assertInvalid(() -> m.setLong(elements, value, 99), "is of type Array, but Leaf.value");
        assertInvalid(() -> m.get(a, 0), "is of type Leaf, not an array");
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 2, Integer.MAX_VALUE, Integer.MIN_VALUE})
    void indexOutOfRangeIsRefused(int index) {
        long a = m.allocate(array, 2);
        assertThatThrownBy(() -> m.set(a, index, a))
                .isInstanceOf(IndexOutOfBoundsException.class)
                .hasMessageContaining(index + " out of bounds for length 2");
        assertThat(m.count(a)).isOne();
    }

    @Test
    void nothingOfAnotherHeapIsAccepted() {
        long own = m.allocate(node);
        try (Heap second = Heap.builder().build();
                Mutator there = second.mutator()) {
            ObjectType twin = second.type("Node").ref("next").ref("other").build();
            long foreign = there.allocate(twin);
            assertInvalid(() -> m.retain(foreign), "another heap");
            assertThatThrownBy(() -> m.allocate(twin)).hasMessage("Type Node belongs to another heap");
            assertThatThrownBy(() -> m.get(own, twin.refField("next"))).hasMessageContaining("another heap");
        }
    }

    @Test
    void stolenArgumentIsConsumedWhenTheCallThrows() throws Exception {
        long a = m.allocate(array, 1);
        assertThatThrownBy(() -> m.setStolen(a, 1, leafOf(1))).isInstanceOf(IndexOutOfBoundsException.class);
        assertInvalid(() -> m.setStolen(a, next, leafOf(2)), "Node.next");
        assertThatThrownBy(() -> m.setStolen(a, null, leafOf(3))).isInstanceOf(NullPointerException.class);
        long stored = leafOf(4);
        long released = leafOf(5);
        spawn(() -> assertThatIllegalStateException().isThrownBy(() -> m.setStolen(a, 0, stored)))
                .get();
        spawn(() -> assertThatIllegalStateException().isThrownBy(() -> m.release(released)))
                .get();
        assertThat(live()).isOne();
    }

    @Test
    void mutatorRefusesOtherThreads() {
        assertThatThrownBy(() -> spawn(() -> m.allocate(node)).get())
                .cause()
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("belongs to " + Thread.currentThread());
        assertThatThrownBy(() -> CompletableFuture.runAsync(m::close).get()).hasMessageContaining("belongs to");
        assertThat(m.isLive(m.allocate(node))).isTrue();
    }

    @Test
    void closedMutatorRefusesAndItsObjectsLiveOn() {
        long a = leafOf(3);
        m.close();
        m.close();
        assertThatIllegalStateException().isThrownBy(() -> m.count(a)).withMessage("This mutator is closed");
        assertThat(heap.mutator().getLong(a, value)).isEqualTo(3);
    }

    @Test
    void releaseTooManyIsReportedWhereItShowsAndLosesNothingElse() {
        long holder = m.allocate(node);
        long victim = leafOf(1);
        m.setStolen(holder, next, victim);
        m.setStolen(holder, other, leafOf(2));
        m.release(victim);
        long successor = leafOf(3);

        assertThatIllegalStateException().isThrownBy(heap::verify).withMessageContaining("type Node holds");
        assertThat(gc.collect()).isZero();
        assertInvalid(() -> m.get(holder, next), "released once too often");
        assertInvalid(() -> m.release(holder), "released once too often");
        assertThat(live()).isOne();
        assertThat(m.count(successor)).isOne();
    }

    @Test
    void verifyFindsACountBelowItsEdges() {
        long a = ring(1);
        m.set(a, other, a);
        m.release(a);
        m.release(a);
        assertThatIllegalStateException().isThrownBy(heap::verify).withMessageContaining("count of 1, but 2 fields");
        assertThat(gc.collect()).isZero();
        m.retain(a);
        assertThat(gc.collect()).isOne();
    }

    @Test
    void badDeclarationsNameTheirFault() {
        assertThatThrownBy(() -> heap.type(" ")).hasMessageContaining("blank");
        assertThatThrownBy(() -> heap.type("T").ref("a").int64("a")).hasMessage("T already has a field 'a'");
        assertThatThrownBy(() -> node.refField("nxt")).hasMessageContaining("[next, other]");
        assertThatThrownBy(() -> node.longField("next")).hasMessage("Node.next is of kind RefField, not LongField");

        ObjectType.Builder widest = heap.type("Widest");
        IntStream.range(0, ObjectType.MAX_FIELDS).forEach(i -> widest.ref("f" + i));
        assertThatThrownBy(() -> widest.ref("more")).hasMessageContaining("at most 4000 fields");
        m.release(m.allocate(widest.build()));
    }

    @Test
    void badSettingsNameTheirRange() {
        assertThatThrownBy(() -> Heap.builder().maxBytes(1000)).hasMessageContaining("1 MiB");
        assertThatThrownBy(() -> Heap.builder().maxBytes(Long.MAX_VALUE)).hasMessageContaining("1 TiB");
        assertThatThrownBy(() -> gc.collect(3)).hasMessage("The generation must be 0, 1 or 2, not 3");
        assertThatThrownBy(() -> gc.setThresholds(1, -1, 1)).hasMessageContaining("negative");
    }
}
