package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.heap.ContainerType;
import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Scope;
import java.util.List;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.Test;

class TypedTest extends HeapFixture {
    @Test
    void typedSlotsTakeOnlyTheirTargetNullAndImmediates() {
        ObjectType box = heap.type("Box").ref("item", leaf).build();
        RefField item = box.refField("item");
        long holder = m.allocate(box);
        long elements = m.allocate(heap.arrayType("Leaves", leaf), 1);
        long list = m.allocate(heap.listType("LeafList", leaf));
        long dict = m.allocate(heap.dictType("ByName", ValueType.STRING, leaf));
        long set = m.allocate(heap.setType("LeafSet", leaf));
        long wrong = m.allocate(node);
        long source = m.allocate(dictType);
        dicts.put(source, n(1), n(1));
        dicts.put(source, n(2), wrong);
        assertInvalid(() -> m.set(holder, item, wrong), "is of type Node, but Box.item holds only Leaf");
        for (Runnable store : List.<Runnable>of(
                () -> m.setStolen(holder, item, m.retain(wrong)),
                () -> m.swap(holder, item, wrong),
                () -> m.compareAndSet(holder, item, Refs.NULL, wrong),
                () -> m.set(elements, 0, wrong),
                () -> m.setStolen(elements, 0, m.retain(wrong)),
                () -> m.swap(elements, 0, wrong),
                () -> m.compareAndSet(elements, 0, Refs.NULL, wrong),
                () -> lists.append(list, wrong),
                () -> dicts.put(dict, wrong, n(1)),
                () -> dicts.put(dict, n(1), wrong),
                () -> dicts.putAll(dict, source),
                () -> sets.add(set, wrong))) {
            assertInvalid(store::run, "holds only");
        }
        assertThat(m.count(wrong)).isEqualTo(2);
        assertThat(dicts.size(dict)).isZero();
        for (long allowed : new long[] {leafOf(1), n(1), Refs.NULL}) {
            m.set(holder, item, allowed);
            assertThat(m.peek(holder, item)).isEqualTo(allowed);
        }
    }

    @Test
    void exactlyTheTypesThatCanReachThemselvesAreTracked() {
        ObjectType.Builder later = heap.type("Later");
        ObjectType early = heap.type("Early").ref("later", later).build();
        ObjectType.Builder tree = heap.type("Tree");
        ContainerType trees = heap.listType("Trees", tree);
        ObjectType treeType = tree.ref("children", trees).build();
        assertThatIllegalStateException()
                .isThrownBy(() -> m.allocate(early))
                .withMessageContaining("Later, which is not built yet");
        later.ref("name", ValueType.STRING).build();

        assertThat(List.of(
                        m.allocate(early),
                        m.allocate(heap.listType("Earlies", early)),
                        m.allocate(heap.type("Forest").ref("trees", trees).build())))
                .noneMatch(gc::isTracked);
        assertThat(List.of(
                        m.allocate(trees),
                        m.allocate(treeType),
                        m.allocate(heap.type("ToAny").ref("node", node).build()),
                        m.allocate(heap.setType("Tuples", ValueType.TUPLE))))
                .allMatch(gc::isTracked);
    }

    @Test
    void oneCollectionFreesACycleThatHangsFromADeadUntrackedObject() {
        ObjectType.Builder builder = heap.type("Ring");
        ObjectType ringType = builder.ref("next", builder).build();
        long inner = m.allocate(ringType);
        m.set(inner, ringType.refField("next"), inner);
        long untracked = m.allocate(heap.listType("Rings", ringType));
        lists.appendStolen(untracked, inner);
        long outer = ring(1);
        m.setStolen(outer, other, untracked);
        assertThat(gc.collect()).isZero();
        m.release(outer);
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(live()).isZero();
    }

    @Test
    void verifyFindsADanglingFieldInAnUntrackedObject() {
        long list = m.allocate(heap.listType("Leaves", leaf));
        long element = leafOf(1);
        lists.appendStolen(list, element);
        m.release(element);
        assertThatIllegalStateException().isThrownBy(heap::verify).withMessageContaining("released too often");
        closeUnverified();
    }

    @Test
    void builderBuildsOnceAndTargetsMustBeThisHeaps() {
        ObjectType.Builder builder = heap.type("Once");
        builder.build();
        assertThatIllegalStateException().isThrownBy(builder::build).withMessage("Once is already built");
        assertThatIllegalStateException().isThrownBy(() -> builder.ref("late"));
        try (Heap second = Heap.builder().build()) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> second.listType("L", leaf))
                    .withMessageContaining("another heap");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> second.type("T").ref("f", builder))
                    .withMessageContaining("another heap");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> second.mutator().allocate(listType))
                    .withMessageContaining("another heap");
        }
    }

    @Test
    void countOnlyHeapNamesThePathOfAPossibleCycle() {
        try (Heap counted = Heap.builder().countOnly(true).build()) {
            ObjectType.Builder team = counted.type("Team");
            ObjectType person = counted.type("Person").ref("team", team).build();
            team.ref("members", counted.dictType("Members", ValueType.STRING, person));
            assertRefused(team::build, "Team.members -> Members.value -> Person.team -> Team");
            assertRefused(() -> counted.type("Node").ref("next").build(), "Node.next -> any type, such as Node");
            assertRefused(() -> counted.listType("List"), "List.element -> any type");
            assertRefused(() -> counted.arrayType("Array"), "Array.element -> any type");
            assertRefused(
                    () -> counted.setType("Pairs", ValueType.TUPLE), "Pairs.element -> TUPLE.element -> any type");
            assertThatIllegalStateException().isThrownBy(counted::gc).withMessageContaining("no collector");
        }
    }

    @Test
    void countOnlyHeapRunsTypedContainersAndNeverCollects() {
        try (Heap counted = Heap.builder().countOnly(true).maxBytes(8 * MIB).build()) {
            use(counted.mutator());
            ContainerType names = counted.listType("Names", ValueType.STRING);
            long index = m.allocate(counted.dictType("Index", ValueType.STRING, names));
            assertThatThrownBy(() -> {
                        for (int i = 0; ; i++) {
                            try (Scope scope = m.scope()) {
                                long name = scope.own(values.newString("name " + i));
                                long list = scope.own(m.allocate(names));
                                lists.extend(list, scope.own(values.newTuple(name, name)));
                                dicts.put(index, name, list);
                            }
                        }
                    })
                    .isInstanceOf(HeapFullException.class);
            assertThat(dicts.size(index)).isGreaterThan(10_000);
            counted.verify();
            m.release(index);
            assertThat(counted.stats().usedBytes()).isZero();
            assertThat(counted.stats().collections()).isZero();
        }
    }

    private static void assertRefused(ThrowableAssert.ThrowingCallable declaration, String path) {
        assertThatIllegalArgumentException().isThrownBy(declaration).withMessageContaining(path);
    }
}
