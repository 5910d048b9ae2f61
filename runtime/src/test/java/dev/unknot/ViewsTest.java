package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.ListTestSuiteBuilder;
import com.google.common.collect.testing.SetTestSuiteBuilder;
import com.google.common.collect.testing.TestStringListGenerator;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.TestStringSetGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.ListFeature;
import com.google.common.collect.testing.features.MapFeature;
import dev.unknot.heap.ContainerType;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.view.Codec;
import dev.unknot.rc.view.Views;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.IntStream;
import junit.framework.TestResult;
import junit.framework.TestSuite;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ViewsTest extends HeapFixture {
    private final List<Handle> handles = new ArrayList<>();

    @AfterEach
    void nothingLeaks() {
        handles.forEach(Handle::close);
        assertThat(live()).isZero();
    }

    @Test
    void listPassesGuavasSuite() {
        assertPasses(ListTestSuiteBuilder.using(new TestStringListGenerator() {
                    @Override
                    protected List<String> create(String[] elements) {
                        List<String> list = Views.list(handle(listType), Codec.STRING);
                        Collections.addAll(list, elements);
                        return list;
                    }
                })
                .named("list")
                .withFeatures(ListFeature.GENERAL_PURPOSE, CollectionFeature.ALLOWS_NULL_QUERIES, CollectionSize.ANY)
                .createTestSuite());
    }

    @Test
    void setPassesGuavasSuite() {
        assertPasses(SetTestSuiteBuilder.using(new TestStringSetGenerator() {
                    @Override
                    protected Set<String> create(String[] members) {
                        Set<String> set = Views.set(handle(setType), Codec.STRING);
                        Collections.addAll(set, members);
                        return set;
                    }
                })
                .named("set")
                .withFeatures(
                        CollectionFeature.GENERAL_PURPOSE,
                        CollectionFeature.KNOWN_ORDER,
                        CollectionFeature.ALLOWS_NULL_QUERIES,
                        CollectionSize.ANY)
                .createTestSuite());
    }

    @Test
    void mapPassesGuavasSuite() {
        assertPasses(ConcurrentMapTestSuiteBuilder.using(new TestStringMapGenerator() {
                    @Override
                    protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                        Map<String, String> map = Views.map(handle(dictType), Codec.STRING, Codec.STRING);
                        Arrays.stream(entries).forEach(entry -> map.put(entry.getKey(), entry.getValue()));
                        return map;
                    }
                })
                .named("map")
                .withFeatures(
                        MapFeature.GENERAL_PURPOSE,
                        MapFeature.ALLOWS_ANY_NULL_QUERIES,
                        CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
                        CollectionFeature.KNOWN_ORDER,
                        CollectionSize.ANY)
                .createTestSuite());
    }

    @Test
    void threadsWithoutMutatorsMergeIntoOneMap() throws Exception {
        ConcurrentMap<Long, Double> totals = Views.map(handle(dictType), Codec.LONG, Codec.DOUBLE);
        Callable<Void> work = () -> {
            IntStream.range(0, 20_000).forEach(i -> totals.merge(i % 2 == 0 ? 1 : Long.MAX_VALUE, 0.5, Double::sum));
            return null;
        };
        collectUntilDone(List.of(spawn(work), spawn(work)));
        assertThat(totals).isEqualTo(Map.of(1L, 10_000.0, Long.MAX_VALUE, 10_000.0));
    }

    @Test
    void userCodecCarriesADeclaredType() {
        List<Integer> list = Views.list(handle(listType), new Codec<Integer>() {
            @Override
            public Class<Integer> type() {
                return Integer.class;
            }

            @Override
            public long encode(Mutator mutator, Integer number) {
                return leafOf(number);
            }

            @Override
            public Integer decode(Mutator mutator, long ref) {
                return Math.toIntExact(mutator.getLong(ref, value));
            }
        });
        list.addAll(List.of(3, 1, 2));
        list.addAll(list);
        list.sort(null);
        list.remove((Integer) 2);
        assertThat(list).containsExactly(1, 1, 2, 3, 3);
    }

    @Test
    @Timeout(10)
    void mergeEndsForValuesThatEqualOnlyThemselves() {
        ConcurrentMap<Long, byte[]> map = Views.map(handle(dictType), Codec.LONG, new Codec<byte[]>() {
            @Override
            public Class<byte[]> type() {
                return byte[].class;
            }

            @Override
            public long encode(Mutator mutator, byte[] bytes) {
                return mutator.values().newBytes(bytes);
            }

            @Override
            public byte[] decode(Mutator mutator, long ref) {
                return mutator.values().bytesValue(ref);
            }
        });
        map.put(1L, new byte[] {1});
        map.merge(1L, new byte[] {2}, (a, b) -> new byte[] {a[0], b[0]});
        assertThat(map.get(1L)).containsExactly(1, 2);
    }

    @Test
    void listRemovesByJavasEquality() {
        List<Double> list = Views.list(handle(listType), Codec.DOUBLE);
        list.addAll(List.of(0.0, -0.0));
        list.remove(-0.0);
        assertThat(list).isEqualTo(List.of(0.0));
    }

    @Test
    void wrongContainerWrongCodecAndClosedHandleAreRefused() {
        assertInvalid(() -> Views.list(handle(dictType), Codec.LONG), "not a list");
        Handle handle = handle(listType);
        Views.list(handle, Codec.STRING).add("text");
        List<Long> numbers = Views.list(handle, Codec.LONG);
        assertInvalid(() -> numbers.iterator().next(), "is of type STRING, not a long");
        handle.close();
        assertThatIllegalStateException().isThrownBy(numbers::size).withMessage("This handle is closed");
    }

    private Handle handle(ContainerType type) {
        handles.add(m.handle(m.allocate(type)));
        return handles.get(handles.size() - 1);
    }

    private static void assertPasses(TestSuite suite) {
        TestResult result = new TestResult();
        suite.run(result);
        assertThat(Collections.list(result.errors())).isEmpty();
        assertThat(Collections.list(result.failures())).isEmpty();
        assertThat(result.runCount()).isGreaterThan(200);
    }
}
