package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.Refs;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Passes large enough to be shared among threads, against a plain search of the same graph. */
class LargePassTest extends HeapFixture {
    private static final int OBJECTS = 600_000;
    private static final int NONE = -1;

    private final long[] objects = new long[OBJECTS];
    private final int[] edges = new int[2 * OBJECTS];

    @ParameterizedTest
    @CsvSource({"1, 2, 1", "2, 2, 2", "2, 0, 3", "4, 1, 4", "4, 2, 5", "32, 2, 6"})
    void exactlyTheReachableSurvive(int threads, int generation, long seed) {
        use(Heap.builder().collectorThreads(threads));
        SplittableRandom random = new SplittableRandom(seed);
        build(random);
        int[] roots = random.ints(20, 0, OBJECTS / 2).map(half -> 2 * half).toArray();
        Arrays.stream(roots).forEach(root -> m.retain(objects[root]));
        Arrays.stream(objects).forEach(m::release);
        BitSet reachable = reach(roots);
        long before = live();

        assertThat(gc.collect(generation)).isEqualTo(before - reachable.cardinality());
        assertThat(IntStream.range(0, OBJECTS).filter(i -> m.isLive(objects[i]) != reachable.get(i)))
                .isEmpty();
        assertThat(reachable.cardinality()).isBetween(OBJECTS / 10, (int) before - OBJECTS / 10);
        heap.verify();
        assertThat(gc.collect()).isZero();
        Arrays.stream(roots).forEach(root -> m.release(objects[root]));
        gc.collect();
        assertThat(live()).isZero();
    }

    /** Every thread counts edges to the same few headers, so a lost update would leave them alive. */
    @Test
    void edgesFromAllPagesToOneObjectAreAllCounted() {
        use(Heap.builder().collectorThreads(4));
        for (int round = 0; round < 5; round++) {
            long hub = m.allocate(node);
            long chain = Refs.NULL;
            for (int i = 0; i < OBJECTS; i++) {
                chain = prepend(m, chain);
                m.set(chain, other, hub);
            }
            m.setStolen(hub, next, chain);
            assertThat(gc.collect()).isZero();
            m.release(hub);
            assertThat(gc.collect()).isEqualTo(OBJECTS + 1);
        }
    }

    @Test
    void finalizerInALargeDeadRingSeesItWhole() {
        use(Heap.builder().collectorThreads(2));
        long ring = ring(OBJECTS);
        AtomicInteger seen = new AtomicInteger();
        heap.finalization().register(m, ring, Finalizer.Kind.STANDARD, (by, object) -> {
            for (long at = by.peek(object, next); at != object; at = by.peek(at, next)) {
                seen.incrementAndGet();
            }
        });
        m.release(ring);
        assertThat(gc.collect()).isEqualTo(OBJECTS);
        assertThat(seen).hasValue(OBJECTS - 1);
    }

    @Test
    void helpersStartOnlyForALargePassAndEndAtClose() throws InterruptedException {
        use(Heap.builder().collectorThreads(2));
        Set<Thread> earlier = helpers();
        m.release(ring(10_000));
        gc.collect();
        assertThat(helpers()).isSubsetOf(earlier);

        m.release(ring(OBJECTS));
        Thread.currentThread().interrupt();
        assertThat(gc.collect()).isEqualTo(OBJECTS);
        assertThat(Thread.interrupted()).isTrue();
        Set<Thread> started = helpers();
        started.removeAll(earlier);
        assertThat(started).hasSize(1).allMatch(Thread::isDaemon);
        verifyAndClose();
        Thread helper = started.iterator().next();
        helper.join(5_000);
        assertThat(helper.isAlive()).isFalse();
    }

    @Test
    void threadLimitIsStated() {
        assertThatThrownBy(() -> Heap.builder().collectorThreads(0)).hasMessageContaining("from 1 to 32, not 0");
        assertThatThrownBy(() -> Heap.builder().collectorThreads(33)).hasMessageContaining("from 1 to 32, not 33");
    }

    /** Two graphs woven through the same pages, with near and far edges. The even objects never reach the odd. */
    private void build(SplittableRandom random) {
        Arrays.setAll(objects, i -> m.allocate(node));
        for (int edge = 0; edge < edges.length; edge++) {
            int from = edge / 2;
            int steps = switch (random.nextInt(8)) {
                case 0 -> 0;
                case 1, 2, 3 -> random.nextInt(-20, 20);
                default -> random.nextInt(OBJECTS);
            };
            edges[edge] = steps == 0 ? NONE : Math.floorMod(from + 2 * steps, OBJECTS);
            if (edges[edge] != NONE) {
                m.set(objects[from], edge % 2 == 0 ? next : other, objects[edges[edge]]);
            }
        }
    }

    private BitSet reach(int[] roots) {
        BitSet seen = new BitSet();
        Deque<Integer> work = new ArrayDeque<>(Arrays.stream(roots).boxed().toList());
        while (!work.isEmpty()) {
            int object = work.pop();
            if (object != NONE && !seen.get(object)) {
                seen.set(object);
                work.push(edges[2 * object]);
                work.push(edges[2 * object + 1]);
            }
        }
        return seen;
    }

    private static Set<Thread> helpers() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("unknot-collector"))
                .collect(Collectors.toCollection(HashSet::new));
    }
}
