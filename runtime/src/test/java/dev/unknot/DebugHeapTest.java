package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.collector.Policy;
import dev.unknot.debug.Diagnostics;
import dev.unknot.debug.LeakCheck;
import dev.unknot.debug.Watch;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Slots;
import dev.unknot.rc.BytesView;
import dev.unknot.rc.Mutator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DebugHeapTest extends DeathFixture {
    private Diagnostics diagnostics;

    @BeforeEach
    void debug() {
        use(Heap.builder().debug(true).leakCheck(LeakCheck.OFF));
        diagnostics = heap.diagnostics();
    }

    @Test
    void debugComesFromTheBuilderOrThePropertyAndNotFromAssertions() {
        assertThat(getClass().desiredAssertionStatus()).isTrue();
        assertThat(isDebug(Heap.builder())).isFalse();
        System.setProperty("unknot.debug", "true");
        try {
            assertThat(List.of(isDebug(Heap.builder()), isDebug(Heap.builder().debug(false))))
                    .containsExactly(true, false);
            System.setProperty("unknot.debug", "yes");
            assertThatIllegalArgumentException().isThrownBy(Heap::builder).withMessageContaining("true or false");
        } finally {
            System.clearProperty("unknot.debug");
        }
    }

    @Test
    void eachMisuseNamesThreeSites() {
        long object = make();
        long holder = m.allocate(node);
        m.setStolen(holder, next, object);
        free(object);
        for (Runnable misuse : List.<Runnable>of(
                () -> m.release(object),
                () -> m.getLong(object, value),
                () -> m.retain(object),
                () -> m.get(holder, next),
                () -> m.release(holder))) {
            assertThatThrownBy(misuse::run)
                    .isInstanceOf(InvalidReferenceException.class)
                    .hasMessageMatching("(?s).*Leaf, allocation 1, was made by allocate at \\S+\\.make\\("
                            + ".*was freed by release at \\S+\\.free\\(" + ".*now used by \\w+ at \\S+\\.lambda.*");
        }
    }

    @Test
    void useOfACollectedObjectNamesTheCollection() {
        long cycle = ring(1);
        m.release(cycle);
        gc.collect();
        assertInvalid(() -> m.retain(cycle), "was freed by collect at dev.unknot.DebugHeapTest");
    }

    @Test
    void freedMemoryIsPoisonedKeptFromReuseAndCheckedByVerify() {
        long bytes = values.newByteArray(8);
        BytesView view = values.view(bytes);
        UnsafeBuffer stale = new UnsafeBuffer(view.buffer());
        view.close();
        m.release(bytes);
        assertThat(LongStream.range(0, 5000).map(i -> Slots.id(values.newByteArray(8))))
                .doesNotContain(Slots.id(bytes));
        assertThat(stale.getLong(0)).isEqualTo(0xDBDBDBDBDBDBDBDBL);
        heap.verify();
        stale.putByte(3, (byte) 0);
        assertThatIllegalStateException()
                .isThrownBy(heap::verify)
                .withMessageContaining("written to after it was freed");
        closeUnverified();
    }

    @Test
    void quarantineIsBoundedAndGivesWayToAFullHeap() {
        long[] fitted = new long[2];
        for (int debug = 0; debug < 2; debug++) {
            use(Heap.builder().maxBytes(2 * MIB).debug(debug == 1).leakCheck(LeakCheck.OFF));
            IntStream.range(0, 2000).forEach(i -> m.release(values.newByteArray(5000)));
            assertThatThrownBy(() -> {
                        while (true) {
                            values.newByteArray(1000);
                        }
                    })
                    .isInstanceOf(HeapFullException.class);
            fitted[debug] = live();
        }
        assertThat(fitted[1]).isEqualTo(fitted[0]);
    }

    @Test
    void totalCountAndLiveObjectsCoverUntrackedObjectsToo() {
        long list = listOf(1);
        long element = make();
        lists.append(list, element);
        m.makeImmortal(values.newLong(1));
        assertThat(diagnostics.totalCount()).isEqualTo(3);
        assertThat(released(diagnostics.objects())).hasSize(3).contains(list, element);
        assertThat(diagnostics.totalCount()).isEqualTo(3);
    }

    /** Slots are reused in one heap and quarantined in the other, so their addresses come in different orders. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void finalizersRunInTheSameOrderWithDebugOnAndOff(int seed) {
        List<String> on = churn(seed, true);
        assertThat(on).hasSizeGreaterThan(500).isEqualTo(churn(seed, false));
    }

    @Test
    void watchPairsReleasesWithRetainsAndLeavesTheLeak() {
        Watch watch = diagnostics.watchAllocation(2);
        assertThat(watch).hasToString("the watched allocation has not happened");
        long holder = m.allocate(node);
        long object = make();
        m.set(holder, next, object);
        leak(object);
        for (int i = 0; i < 3; i++) {
            borrow(object);
        }
        m.release(holder);
        assertThat(watch.object()).isEqualTo(object);
        assertThat(watch.unmatched())
                .extracting(stack -> stack.get(0).getMethodName())
                .containsExactly("make", "leak");
        assertThat(watch.toString())
                .containsPattern("3 times: retain at \\S+borrow.*\\R +with release at \\S+borrow")
                .containsPattern("set at .*\\R +with a holder's death");
        free(object);
        free(object);
        assertThat(watch.unmatched()).isEmpty();
        assertThat(watch.toString()).containsPattern("was freed by release at \\S+free");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> diagnostics.watchAllocation(2))
                .withMessageContaining("the next is 3");
    }

    @Test
    void watchBalancesThroughLocksListingsAndFinalizers() {
        long list = listOf(1);
        finalization.register(m, list, Finalizer.Kind.STANDARD, Mutator::retain);
        Watch watch = diagnostics.watch(list);
        lists.append(list, n(2));
        released(gc.objects());
        m.release(list);
        assertThat(watch.unmatched()).hasSize((int) m.count(list));
        use(Heap.builder());
        assertThatIllegalStateException()
                .isThrownBy(() -> heap.diagnostics().watchAllocation(1))
                .withMessageContaining("debug(true)");
    }

    @Test
    void stressSettingCollectsAtEveryAllocation() {
        use(Heap.builder().collectAtEveryAllocation(true));
        gc.enable();
        long borrowed = ring(1);
        m.release(borrowed);
        long before = heap.stats().collections();
        m.release(values.newLong(1));
        assertThat(m.isLive(borrowed)).isFalse();
        IntStream.range(0, 99).forEach(i -> m.allocate(node));
        assertThat(heap.stats().collections() - before).isEqualTo(100);
    }

    private List<String> churn(int seed, boolean debug) {
        use(Heap.builder().policy(Policy.CPYTHON).debug(debug).leakCheck(LeakCheck.OFF));
        events.clear();
        gc.setThresholds(50, 3, 3);
        gc.enable();
        ObjectType typed = heap.type("Typed").ref("next").int64("id").build();
        finalization.setFinalizer(
                typed, (mine, self) -> events.add("typed " + mine.getLong(self, typed.longField("id"))));
        SplittableRandom random = new SplittableRandom(seed);
        long[] hands = new long[30];
        for (int i = 0; i < 3000; i++) {
            int choice = random.nextInt(5);
            long object = choice == 0
                    ? m.allocate(typed)
                    : choice == 1
                            ? mortal(i)
                            : mortal(
                                    i,
                                    choice == 2 ? Finalizer.Kind.ORDERED : Finalizer.Kind.STANDARD,
                                    (mine, self) -> {});
            if (choice == 0) {
                m.setLong(object, typed.longField("id"), i);
                m.set(object, typed.refField("next"), random.nextBoolean() ? object : Refs.NULL);
            } else {
                m.set(object, left, random.nextBoolean() ? object : Refs.NULL);
                m.set(object, right, random.nextBoolean() ? hands[random.nextInt(hands.length)] : Refs.NULL);
            }
            int hand = random.nextInt(hands.length);
            m.release(hands[hand]);
            hands[hand] = object;
        }
        events.add("found " + gc.collect() + ", left " + live());
        return List.copyOf(events);
    }

    private static boolean isDebug(HeapBuilder builder) {
        try (Heap built = builder.build()) {
            return built.diagnostics().isDebug();
        }
    }

    private long make() {
        return m.allocate(leaf);
    }

    private void free(long object) {
        m.release(object);
    }

    private void leak(long object) {
        m.retain(object);
    }

    private void borrow(long object) {
        m.retain(object);
        m.release(object);
    }
}
