package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.collector.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TriggerTest extends HeapFixture {
    @Test
    void newHeapCollectsAutomaticallyAtCPythonsThresholds() {
        try (Heap fresh = Heap.builder().build()) {
            assertThat(fresh.gc().isEnabled()).isTrue();
            assertThat(IntStream.range(0, 3).map(fresh.gc()::threshold)).containsExactly(700, 10, 10);
        }
    }

    @Test
    void cpythonPolicyCollectsAtTheAllocationThatPassesTheThreshold() {
        useAutomatic(Heap.builder().policy(Policy.CPYTHON));
        for (int i = 0; i < 700; i++) {
            m.release(ring(1));
            leafOf(i);
        }
        assertThat(counts()).containsExactly(700, 0, 0);
        m.allocate(node);
        assertThat(counts()).containsExactly(0, 1, 0);
        assertThat(heap.stats().collectedObjects()).isEqualTo(700);
    }

    @Test
    void cpythonPolicyClimbsTheGenerations() {
        useAutomatic(Heap.builder().policy(Policy.CPYTHON));
        gc.setThresholds(1, 1, 1);
        List<String> seen = new ArrayList<>();
        for (int i = 0; i < 7; i++) {
            m.allocate(node);
            m.allocate(node);
            seen.add(gc.count(1) + "" + gc.count(2));
        }
        assertThat(seen).containsExactly("10", "20", "01", "11", "21", "02", "00");
    }

    @Test
    void cpythonPolicyCountsAllThreadsTogether() throws Exception {
        useAutomatic(Heap.builder().policy(Policy.CPYTHON));
        for (int i = 0; i < 7; i++) {
            spawn(() -> ring(heap.mutator(), 100)).get();
        }
        assertThat(heap.stats().collections()).isZero();
        m.allocate(node);
        assertThat(heap.stats().collections()).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void objectsFreedByCountTriggerNothing(Policy policy) {
        useAutomatic(Heap.builder().policy(policy));
        for (int i = 0; i < 100_000; i++) {
            m.release(m.allocate(node));
        }
        assertThat(heap.stats().collections()).isZero();
        ring(5);
        assertThat(gc.count(0)).isEqualTo(5);
    }

    @ParameterizedTest
    @EnumSource
    void disablingOrAZeroThresholdStopsAutomaticCollection(Policy policy) {
        use(Heap.builder().policy(policy));
        ring(1_000_000);
        gc.enable();
        gc.setThresholds(0, 10, 10);
        ring(1_000_000);
        assertThat(heap.stats().collections()).isZero();
        gc.setThresholds(700, 10, 10);
        ring(1000);
        assertThat(heap.stats().collections()).isPositive();
    }

    @Test
    void adaptivePolicyTakesTheThresholdAsAFloorAndBoundsGarbage() {
        useAutomatic(Heap.builder());
        gc.setThresholds(50_000, 10, 10);
        ring(50_000);
        assertThat(heap.stats().collections()).isZero();
        for (int i = 0; i < 500_000; i++) {
            m.release(ring(10));
        }
        assertThat(heap.stats().collections()).isBetween(30L, 101L);
        assertThat(heap.stats().peakReservedBytes()).isLessThanOrEqualTo(16 * MIB);
    }

    @ParameterizedTest
    @EnumSource
    void edgesVisitedGrowLinearlyWithALiveGraph(Policy policy) {
        for (int objects = 2_000_000; objects <= 8_000_000; objects *= 2) {
            useAutomatic(Heap.builder().policy(policy));
            ring(objects);
            // Once young, once in the middle, and in full passes a quarter apart: 1 + 1 + 5 visits at most.
            assertThat(heap.stats().edgesVisited()).isBetween(2L * objects * 9 / 10, 2L * objects * 7);
        }
    }

    @ParameterizedTest
    @EnumSource
    void largeCyclesThatAgeNeverFillASmallHeap(Policy policy) {
        useAutomatic(Heap.builder().policy(policy).maxBytes(64 * MIB));
        makeLargeCyclesThatAge();
        assertThat(heap.stats().collectedObjects()).isGreaterThan(3 * 900);
    }

    @Test
    void largeCyclesThatAgeLevelOffFarBelowTheLimit() {
        useAutomatic(Heap.builder());
        makeLargeCyclesThatAge();
        assertThat(heap.stats().peakReservedBytes()).isLessThan(200 * MIB);
    }

    private void makeLargeCyclesThatAge() {
        long recent = m.allocate(array, 20);
        for (int i = 0; i < 1000; i++) {
            long cycle = ring(2);
            m.setStolen(cycle, other, m.allocate(array, (int) MIB / Long.BYTES));
            m.setStolen(recent, i % 20, cycle);
        }
    }

    private void useAutomatic(HeapBuilder builder) {
        use(builder);
        gc.enable();
    }

    private long[] counts() {
        return IntStream.range(0, 3).mapToLong(gc::count).toArray();
    }
}
