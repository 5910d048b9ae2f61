package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.heap.ContainerType;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Containers;
import dev.unknot.rc.Scope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random operations against Java's collections. Elements are boxes made afresh, so counts and equality are tried too.
 */
class ContainersPropertyTest extends HeapFixture {
    private static final int STEPS = 3000;

    private SplittableRandom random;
    private Scope scope;

    static IntStream seeds() {
        return IntStream.range(0, 20);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void listBehavesLikeAnArrayList(int seed) {
        List<Long> model = new ArrayList<>();
        run(seed, listType, model, list -> {
            long x = random.nextLong(20);
            int at = random.nextInt(model.size() + 1);
            switch (at == model.size() ? random.nextInt(4) : random.nextInt(11)) {
                case 0, 1 -> {
                    lists.append(list, box(x));
                    model.add(x);
                }
                case 2 -> {
                    lists.insert(list, at, box(x));
                    model.add(at, x);
                }
                case 3 -> {
                    lists.extend(list, scope.own(values.newTuple(box(x), box(1))));
                    model.addAll(List.of(x, 1L));
                }
                case 4 -> assertThat(unbox(lists.pop(list))).isEqualTo(model.remove(model.size() - 1));
                case 5 -> assertThat(unbox(lists.pop(list, at))).isEqualTo(model.remove(at));
                case 6 -> assertThat(unbox(lists.swap(list, at, box(x)))).isEqualTo(model.set(at, x));
                case 7 -> assertThat(lists.remove(list, box(x))).isEqualTo(model.remove(x));
                case 8 -> assertThat(lists.indexOf(list, box(x))).isEqualTo(model.indexOf(x));
                case 9 -> {
                    int to = Math.min(model.size(), at + random.nextInt(4));
                    lists.removeRange(list, at, to);
                    model.subList(at, to).clear();
                }
                default -> {
                    assertThat(lists.compareAndSet(list, at, n(-1), box(-1))).isFalse();
                    assertThat(lists.compareAndSet(list, at, scope.own(lists.get(list, at)), box(x)))
                            .isTrue();
                    model.set(at, x);
                }
            }
        });
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void dictBehavesLikeALinkedHashMap(int seed) {
        Map<Long, Long> model = new LinkedHashMap<>();
        run(seed, dictType, model.keySet(), dict -> {
            long k = random.nextLong(5 + seed * 10);
            long x = random.nextLong(1000);
            switch (random.nextInt(8)) {
                case 0 -> assertThat(unbox(dicts.swap(dict, box(k), box(x)))).isEqualTo(model.put(k, x));
                case 1 ->
                    assertThat(unbox(dicts.putIfAbsent(dict, box(k), box(x)))).isEqualTo(model.putIfAbsent(k, x));
                case 2 -> assertThat(unbox(dicts.replace(dict, box(k), box(x)))).isEqualTo(model.replace(k, x));
                case 3 -> assertThat(unbox(dicts.pop(dict, box(k)))).isEqualTo(model.remove(k));
                case 4 -> assertThat(dicts.contains(dict, box(k))).isEqualTo(model.containsKey(k));
                case 5 -> {
                    long source = scope.own(m.allocate(dictType));
                    for (long key = k + 2; key >= k; key--) {
                        dicts.put(source, box(key), box(x));
                        model.put(key, x);
                    }
                    dicts.putAll(dict, source);
                    dicts.putAll(dict, dict);
                }
                case 6 -> {
                    assertThat(dicts.compareAndSet(dict, box(k), n(-1), box(x))).isFalse();
                    assertThat(dicts.compareAndSet(dict, box(k), scope.own(dicts.get(dict, box(k))), Refs.NULL))
                            .isTrue();
                    model.remove(k);
                }
                default -> assertThat(unbox(dicts.get(dict, box(k)))).isEqualTo(model.get(k));
            }
        });
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void setBehavesLikeALinkedHashSet(int seed) {
        Set<Long> model = new LinkedHashSet<>();
        run(seed, setType, model, set -> {
            long x = random.nextLong(5 + seed * 10);
            switch (random.nextInt(6)) {
                case 0, 1 -> assertThat(sets.add(set, box(x))).isEqualTo(model.add(x));
                case 2 -> assertThat(sets.remove(set, box(x))).isEqualTo(model.remove(x));
                case 3 -> assertThat(sets.contains(set, box(x))).isEqualTo(model.contains(x));
                case 4 -> {
                    long source = scope.own(m.allocate(setType));
                    sets.add(source, box(x));
                    sets.addAll(set, source);
                    model.add(x);
                }
                default -> {
                    Long oldest = model.stream().findFirst().orElse(null);
                    model.remove(oldest);
                    assertThat(unbox(sets.pop(set))).isEqualTo(oldest);
                }
            }
        });
    }

    /** With an odd seed the container starts confined, and is shared halfway. */
    private void run(int seed, ContainerType type, Collection<Long> model, LongConsumer step) {
        random = new SplittableRandom(seed);
        use(seed % 2 == 0 ? m : heap.confiningMutator());
        Containers kind = type == listType ? lists : type == dictType ? dicts : sets;
        long container = m.allocate(type);
        for (int i = 0; i < STEPS; i++) {
            try (Scope open = m.scope()) {
                scope = open;
                step.accept(container);
            }
            assertThat(kind.size(container)).isEqualTo(model.size());
            if (i % 50 == 0) {
                assertThat(numbers(kind, container)).isEqualTo(List.copyOf(model));
                assertThat(gc.collect(random.nextInt(3))).isZero();
                heap.verify();
            }
            if (i == STEPS / 2) {
                m.share(container);
            }
            if (random.nextInt(1000) == 0) {
                kind.clear(container);
                model.clear();
            }
        }
        m.release(container);
        assertThat(heap.stats().usedBytes()).isZero();
        assertThat(live()).isZero();
    }

    private long box(long number) {
        return random.nextBoolean() ? n(number) : scope.own(values.newLong(number));
    }

    private Long unbox(long owned) {
        return owned == Refs.NULL ? null : values.longValue(scope.own(owned));
    }
}
