package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.finalization.Finalizer;
import dev.unknot.finalization.FinalizerQueue;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.NullSource;

@Timeout(60)
class OrderedFinalizationTest extends DeathFixture {
    private final List<Integer> order = new ArrayList<>();

    static IntStream seeds() {
        return IntStream.range(0, 10);
    }

    @ParameterizedTest
    @NullSource
    @EnumSource(names = {"STANDARD", "ORDERED"})
    void oneCollectFinalizesALongChainOffADeadCycleInOrder(Finalizer.Kind ofTheCycle) {
        int length = 100_000;
        // Made in a random order, so that addresses give nothing away.
        List<Integer> numbers =
                new ArrayList<>(IntStream.range(0, length).boxed().toList());
        Collections.shuffle(numbers, new Random(1));
        long[] chain = new long[length];
        numbers.forEach(i -> chain[i] = ordered(i));
        for (int i = 1; i < length; i++) {
            m.setStolen(chain[i - 1], right, chain[i]);
        }
        long[] cycle = IntStream.range(0, 3)
                .mapToLong(i -> ofTheCycle == null
                        ? mortal(i)
                        : mortal(
                                i, ofTheCycle, (mine, self) -> assertThat(order).isEmpty()))
                .toArray();
        m.setStolen(cycle[1], right, chain[0]);
        dropInRing(cycle);

        gc.collect();
        assertThat(order).isEqualTo(IntStream.range(0, length).boxed().toList());
        assertThat(events).hasSize(ofTheCycle == null ? 0 : 3);
        assertThat(live()).isZero();
    }

    /** The model is the transitive closure: whatever leads to an object, and is not led back to, goes before it. */
    @ParameterizedTest
    @MethodSource("seeds")
    void orderAgreesWithABruteForceModelOnRandomGraphs(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        for (int graph = 0; graph < 200; graph++) {
            int size = 2 + random.nextInt(20);
            boolean[] finalizable = new boolean[size];
            long[] objects = IntStream.range(0, size)
                    .mapToLong(i -> (finalizable[i] = random.nextInt(3) > 0) ? ordered(i) : mortal(i))
                    .toArray();
            boolean[][] reaches = linkAtRandom(objects, random);
            order.clear();
            IntStream.range(0, size).forEach(i -> m.release(objects[i]));
            gc.collect(random.nextInt(3));

            assertThat(order)
                    .containsExactlyInAnyOrderElementsOf(IntStream.range(0, size)
                            .filter(i -> finalizable[i])
                            .boxed()
                            .toList());
            for (int i = 0; i < order.size(); i++) {
                int earlier = order.get(i);
                assertThat(order.subList(i + 1, order.size()))
                        .noneMatch(later -> reaches[later][earlier] && !reaches[earlier][later]);
            }
            assertThat(live()).isZero();
        }
    }

    @Test
    void revivalStopsTheRestOfItsCycleAndAllBehindIt() {
        List<Long> revived = new ArrayList<>();
        Finalizer revives = (mine, self) -> revived.add(mine.retain(self));
        long first = mortal(1, Finalizer.Kind.ORDERED, revives);
        long ref = weak.newRef(m, first);
        m.setStolen(first, right, ordered(9));
        dropInRing(first, mortal(2, Finalizer.Kind.ORDERED, revives));
        assertThat(gc.collect()).isZero();
        assertThat(events).hasSize(1);
        assertThat(order).isEmpty();
        assertThat(peek(ref)).isEqualTo(first);
    }

    @Test
    void oneCollectIsBoundedAndLaterOnesGoOn() {
        dropInRing(IntStream.range(0, 100).mapToLong(this::ordered).toArray());
        assertThat(gc.collect()).isZero();
        assertThat(order).hasSize(64);
        assertThat(gc.collect()).isEqualTo(100);
        assertThat(order).hasSize(100).doesNotHaveDuplicates();
    }

    @Test
    void queuesHandOverDeadObjectsInOrderWhenAsked() throws Exception {
        use(heap.confiningMutator());
        FinalizerQueue first = finalization.newQueue(() -> events.add("first"));
        FinalizerQueue second = finalization.newQueue(() -> events.add("second"));
        long head = mortal(1);
        long tail = mortal(2);
        first.register(m, head);
        second.register(m, tail);
        m.setStolen(head, right, tail);
        dropInRing(head);
        assertThat(first.poll()).isEqualTo(Refs.NULL);

        assertThat(gc.collect()).isZero();
        assertThat(events).containsExactly("first");
        assertThat(second.poll()).isEqualTo(Refs.NULL);
        elsewhere(mine -> {
                    long dead = first.poll();
                    assertThat(mine.peek(dead, right)).isEqualTo(tail);
                    mine.set(dead, left, Refs.NULL);
                    mine.release(dead);
                    return null;
                })
                .get();
        assertThat(events).containsExactly("first", "second");
        m.release(second.poll());
        assertThat(live()).isZero();
    }

    private long ordered(int number) {
        long object = mortal(number);
        finalization.register(m, object, Finalizer.Kind.ORDERED, (mine, self) -> order.add(number));
        return object;
    }

    private boolean[][] linkAtRandom(long[] objects, SplittableRandom random) {
        int size = objects.length;
        boolean[][] reaches = new boolean[size][size];
        for (int from = 0; from < size; from++) {
            for (RefField field : List.of(left, right)) {
                int to = random.nextInt(size * 3 / 2);
                if (to < size) {
                    m.set(objects[from], field, objects[to]);
                    reaches[from][to] = true;
                }
            }
        }
        for (int via = 0; via < size; via++) {
            for (int from = 0; from < size; from++) {
                for (int to = 0; to < size; to++) {
                    reaches[from][to] |= reaches[from][via] && reaches[via][to];
                }
            }
        }
        return reaches;
    }
}
