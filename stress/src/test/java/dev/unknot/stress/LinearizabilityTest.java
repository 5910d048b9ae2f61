package dev.unknot.stress;

import dev.unknot.Heap;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Lincheck's stress mode, because its model checker cannot see off-heap memory. Each container is its own sequential
 * specification; the property tests tie that to Java's collections. All contents are boxes, so reads race with frees.
 */
class LinearizabilityTest {
    private static Heap heap;
    private static ThreadLocal<Mutator> mutators;
    private static ContainerType listType;
    private static ContainerType dictType;
    private static ContainerType setType;

    @BeforeAll
    static void open() {
        heap = Heap.builder().build();
        mutators = ThreadLocal.withInitial(heap::mutator);
        listType = heap.listType("List", ValueType.LONG);
        dictType = heap.dictType("Dict", ValueType.LONG, ValueType.LONG);
        setType = heap.setType("Set", ValueType.LONG);
    }

    @AfterAll
    static void verifyAndClose() {
        heap.verify();
        heap.close();
    }

    @ParameterizedTest
    @ValueSource(classes = {TwoLists.class, TwoDicts.class, TwoSets.class})
    void containerIsLinearizable(Class<?> container) {
        new StressOptions()
                .iterations(60)
                .invocationsPerIteration(1500)
                .threads(2)
                .actorsBefore(4)
                .actorsPerThread(5)
                .check(container);
    }

    /** The container under test, and a second that starts with enough to make the first grow. */
    public abstract static class Two {
        final long first;
        final long second;

        Two(ContainerType type) {
            first = m().allocate(type);
            second = m().allocate(type);
        }

        static Mutator m() {
            return mutators.get();
        }

        static <T> T boxed(int number, LongFunction<T> call) {
            try (Scope scope = m().scope()) {
                return call.apply(scope.own(m().values().newLong(number)));
            }
        }

        static Long unbox(long owned) {
            try (Scope scope = m().scope()) {
                return owned == Refs.NULL ? null : m().values().longValue(scope.own(owned));
            }
        }
    }

    @Param(name = "n", gen = IntGen.class, conf = "0:3")
    public static class TwoLists extends Two {
        public TwoLists() {
            super(listType);
            IntStream.range(0, 3)
                    .forEach(i -> m().lists().appendStolen(second, m().values().newLong(i)));
        }

        @Operation
        public void append(@Param(name = "n") int x) {
            m().lists().appendStolen(first, m().values().newLong(x));
        }

        @Operation
        public void insert(@Param(name = "n") int index, @Param(name = "n") int x) {
            boxed(x, box -> {
                m().lists().insert(first, index, box);
                return null;
            });
        }

        @Operation
        public Long get(@Param(name = "n") int index) {
            return unbox(m().lists().get(first, index));
        }

        @Operation
        public Long swap(@Param(name = "n") int index, @Param(name = "n") int x) {
            return boxed(x, box -> unbox(m().lists().swap(first, index, box)));
        }

        @Operation
        public Long pop() {
            return unbox(m().lists().pop(first));
        }

        @Operation
        public boolean remove(@Param(name = "n") int x) {
            return boxed(x, box -> m().lists().remove(first, box));
        }

        @Operation
        public int indexOf(@Param(name = "n") int x) {
            return boxed(x, box -> m().lists().indexOf(first, box));
        }

        @Operation
        public int size() {
            return m().lists().size(first);
        }

        @Operation
        public void clear() {
            m().lists().clear(first);
        }

        @Operation
        public void extend(boolean inwards) {
            m().lists().extend(inwards ? first : second, inwards ? second : first);
        }
    }

    @Param(name = "n", gen = IntGen.class, conf = "0:3")
    public static class TwoDicts extends Two {
        public TwoDicts() {
            super(dictType);
            IntStream.range(2, 6).forEach(i -> m().dicts().put(second, Refs.immediate(i), Refs.immediate(9)));
        }

        @Operation
        public Long get(@Param(name = "n") int key) {
            return boxed(key, k -> unbox(m().dicts().get(first, k)));
        }

        @Operation
        public Long swap(@Param(name = "n") int key, @Param(name = "n") int x) {
            return boxed(key, k -> boxed(x, box -> unbox(m().dicts().swap(first, k, box))));
        }

        @Operation
        public Long putIfAbsent(@Param(name = "n") int key, @Param(name = "n") int x) {
            return boxed(key, k -> boxed(x, box -> unbox(m().dicts().putIfAbsent(first, k, box))));
        }

        @Operation
        public Long replace(@Param(name = "n") int key, @Param(name = "n") int x) {
            return boxed(key, k -> boxed(x, box -> unbox(m().dicts().replace(first, k, box))));
        }

        @Operation
        public Long pop(@Param(name = "n") int key) {
            return boxed(key, k -> unbox(m().dicts().pop(first, k)));
        }

        @Operation
        public int size() {
            return m().dicts().size(first);
        }

        @Operation
        public void clear() {
            m().dicts().clear(first);
        }

        @Operation
        public void putAll(boolean inwards) {
            m().dicts().putAll(inwards ? first : second, inwards ? second : first);
        }
    }

    @Param(name = "n", gen = IntGen.class, conf = "0:3")
    public static class TwoSets extends Two {
        public TwoSets() {
            super(setType);
            IntStream.range(2, 6).forEach(i -> m().sets().add(second, Refs.immediate(i)));
        }

        @Operation
        public boolean add(@Param(name = "n") int x) {
            return boxed(x, box -> m().sets().add(first, box));
        }

        @Operation
        public boolean remove(@Param(name = "n") int x) {
            return boxed(x, box -> m().sets().remove(first, box));
        }

        @Operation
        public boolean contains(@Param(name = "n") int x) {
            return boxed(x, box -> m().sets().contains(first, box));
        }

        @Operation
        public Long pop() {
            return unbox(m().sets().pop(first));
        }

        @Operation
        public int size() {
            return m().sets().size(first);
        }

        @Operation
        public void clear() {
            m().sets().clear(first);
        }

        @Operation
        public void addAll(boolean inwards) {
            m().sets().addAll(inwards ? first : second, inwards ? second : first);
        }
    }
}
