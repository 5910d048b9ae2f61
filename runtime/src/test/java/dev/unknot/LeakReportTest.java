package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.debug.LeakCheck;
import dev.unknot.debug.LeakException;
import dev.unknot.debug.LeakReport;
import dev.unknot.debug.RetentionPath;
import dev.unknot.debug.TypeUsage;
import dev.unknot.finalization.Delivery;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.ObjectType;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Scope;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LeakReportTest extends DeathFixture {
    @Test
    void reportListsRootsByTypeAndSiteWithWhatEachAloneKeeps() {
        use(Heap.builder().debug(true).leakCheck(LeakCheck.OFF));
        long joint = values.newByteArray(1000);
        long explained = m.constant(ring(50));
        long[] small = LongStream.range(0, 3).map(i -> mortal(i)).toArray();
        long big = mortal(9);
        m.setStolen(big, left, ring(100));
        m.set(big, right, joint);
        m.setStolen(small[0], left, joint);
        m.set(small[1], left, explained);
        m.retain(small[2]);
        m.release(ring(7));

        LeakReport report = heap.diagnostics().leaks();
        assertThat(report.leaks())
                .extracting(leak -> List.of(leak.objects(), leak.counts(), leak.keptBytes()))
                .containsExactly(List.of(1L, 1L, 48 + 3200L), List.of(3L, 4L, 3 * 48L));
        assertThat(report.leaks().get(0).largest()).isEqualTo(big);
        assertThat(report.leaks().get(0).type()).isEqualTo(mortal);
        assertThat(report.leaks().get(0).allocation()).isEqualTo(55);
        assertThat(report.jointlyKeptBytes()).isEqualTo(1024);
        assertThat(report.toString())
                .startsWith("4 leak roots, keeping 4416 bytes alive")
                .contains("allocated at dev.unknot.DeathFixture.mortal");
    }

    @Test
    void heapsOwnCountsAreNoLeaks() {
        m.constant(listOf(1));
        m.makeImmortal(mortal(1));
        weak.onDeath(m, m.constant(mortal(2)), (mine, context) -> {}, m.constant(leafOf(1)));
        dropInRing(mortal(3, Finalizer.Kind.LEGACY, (mine, self) -> {}));
        weakly.put(m, m.constant(weakly.newKeyMap(m)), m.constant(mortal(4)), n(1));
        assertThat(heap.diagnostics().leaks()).hasToString("no leaks");
        m.retain(m.constant(mortal(5)));
        assertThat(heap.diagnostics().leaks().leaks())
                .singleElement()
                .extracting(LeakReport.Leak::keptBytes)
                .isEqualTo(0L);
    }

    @ParameterizedTest
    @EnumSource
    void closeThrowsOnlyForWhatOutlastsConstantsCyclesAndFinalizers(Delivery delivery) {
        HeapBuilder strict =
                Heap.builder().leakCheck(LeakCheck.THROW).delivery(Delivery.Cause.EXPLICIT_COLLECTION, delivery);
        use(strict);
        Handle handle = m.handle(ring(2));
        long owner = m.constant(finalizable(1, (mine, self) -> handle.close()));
        m.set(owner, left, owner);
        use(strict);
        leafOf(1);
        Heap leaky = heap;
        assertThatThrownBy(leaky::close)
                .isInstanceOf(LeakException.class)
                .hasMessageContaining("1 Leaf with 1 count")
                .hasMessageContaining("debug(true)");
        assertThat(leaky.stats().reservedBytes()).isZero();
        closeUnverified();
    }

    @Test
    void samplingHeapFindsTheSiteOfALeakThatGrows() throws Exception {
        use(Heap.builder().sampleAllocations(true).leakCheck(LeakCheck.OFF));
        for (int round = 0; round < 20; round++) {
            IntStream.range(0, 5000).forEach(i -> {
                m.release(m.allocate(node));
                leafOf(i);
            });
            Thread.sleep(3);
        }
        List<LeakReport.Leak> leaks = heap.diagnostics().leaks().leaks();
        assertThat(leaks.stream().mapToLong(LeakReport.Leak::objects).sum()).isEqualTo(100_000);
        assertThat(leaks)
                .filteredOn(leak -> !leak.site().isEmpty())
                .singleElement()
                .satisfies(leak -> {
                    assertThat(leak.site().get(0).getMethodName()).isEqualTo("leafOf");
                    assertThat(leak.objects()).isBetween(10L, 100L);
                });
    }

    @Test
    void pathIsAShortestOneAndNamesEachEdge() {
        long goal = leafOf(1);
        long far = prepend(m, prepend(m, prepend(m, prepend(m, prepend(m, m.retain(goal))))));
        long list = listOf(0, 1);
        long dict = m.allocate(dictType);
        long root = m.allocate(node);
        lists.appendStolen(list, values.newTuple(n(0), goal));
        try (Scope scope = m.scope()) {
            dicts.putStolen(dict, scope.own(values.newString("key")), list);
        }
        m.setStolen(root, other, dict);
        assertThat(heap.diagnostics().whyAlive(goal).steps()).hasSize(1);
        m.release(goal);

        RetentionPath path = heap.diagnostics().whyAlive(goal);
        assertThat(path.steps())
                .extracting(RetentionPath.Step::edge)
                .containsExactly("", ".other", "[\"key\"]", "[2]", "[1]");
        assertThat(path.steps().get(0).object()).isEqualTo(root);
        m.release(root);
        m.set(far, other, far);
        m.release(far);
        assertThat(heap.diagnostics().whyAlive(goal).toString()).contains("only dead cycles");
        assertInvalid(() -> heap.diagnostics().whyAlive(root), "not a live object");
    }

    @Test
    void histogramAddsUpToTheHeapsUse() {
        ring(3);
        listOf(new long[1000]);
        weakly.add(m, weakly.newSet(m), mortal(1));
        List<TypeUsage> histogram = heap.diagnostics().histogram();
        assertThat(histogram)
                .extracting(line -> line.objects() + " " + line.type().name())
                .containsExactly("1 List", "1 WeakSet", "3 Node", "1 Mortal");
        assertThat(histogram.stream().mapToLong(TypeUsage::bytes).sum())
                .isEqualTo(heap.stats().usedBytes());
    }

    @Test
    void drawingKeepsUsersTextAsTextAndShowsOnlyDeadCycles() {
        String hostile = "\"]; evil [label=<b>&lt;\\N\n";
        ObjectType type = heap.type(hostile).ref(hostile).ref("text").build();
        long dead = m.allocate(type);
        m.setStolen(dead, type.refField("text"), values.newString(hostile + "é".repeat(100)));
        m.setStolen(dead, type.refField(hostile), dead);
        ring(2);
        String dot = heap.diagnostics().deadCyclesDot();
        assertThat(dot).contains("\\\"]; evil [label=<b>&amp;lt;\\\\N", "é...").doesNotContain("Node");
        assertThat(dot.replaceAll("\"(\\\\.|[^\"\\\\\n])*\"", "")).doesNotContain("evil", "\"");
    }

    @Test
    void neighbourhoodGoesBothWaysAndIsBounded() {
        long ring = ring(1000);
        assertThat(heap.diagnostics().neighbourhoodDot(ring, 2).lines().filter(line -> line.contains("count")))
                .hasSize(5);
        assertThat(heap.diagnostics().neighbourhoodDot(ring, Integer.MAX_VALUE)).contains("Only the first 100");
    }

    @Test
    @Timeout(100)
    void reportsOnTenMillionObjectsFitInASmallJvm() {
        long ring = ring(10_000_000);
        assertThat(heap.diagnostics().leaks().leaks())
                .singleElement()
                .extracting(LeakReport.Leak::keptBytes)
                .isEqualTo(320_000_000L);
        long lone = leafOf(1);
        m.setStolen(m.peek(ring, next), other, lone);
        assertThat(heap.diagnostics().whyAlive(lone).steps()).hasSize(3);
        assertThat(heap.diagnostics().deadCyclesDot()).doesNotContain("Node");
    }
}
