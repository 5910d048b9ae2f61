package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Cursor;
import java.util.List;
import org.junit.jupiter.api.Test;

class ListsTest extends HeapFixture {
    @Test
    void listOwnsACountOnEachElement() {
        long list = m.allocate(listType);
        long a = leafOf(1);
        lists.append(list, a);
        lists.appendStolen(list, m.retain(a));
        lists.insert(list, 0, a);
        lists.extend(list, list);
        assertThat(m.count(a)).isEqualTo(7);
        lists.set(list, 0, n(0));
        lists.removeRange(list, 1, 3);
        assertThat(lists.remove(list, a)).isTrue();
        assertThat(lists.pop(list)).isEqualTo(a);
        assertThat(m.count(a)).isEqualTo(3);
        assertThat(live()).isEqualTo(2);
        m.release(list);
        assertThat(m.count(a)).isEqualTo(2);
    }

    @Test
    void misuseIsRefusedAndChangesNothing() {
        long list = listOf(1, 2);
        long stale = leafOf(0);
        m.release(stale);
        assertInvalid(() -> lists.append(list, Refs.NULL), "not null");
        assertInvalid(() -> lists.append(list, stale), "not live");
        assertInvalid(() -> lists.extend(list, values.newTuple(n(3), Refs.NULL)), "not null");
        assertInvalid(() -> lists.extend(list, m.allocate(setType)), "is of type Set, not a list");
        assertInvalid(() -> dicts.size(list), "is of type List, not a dict");
        assertInvalid(() -> m.get(list, 0), "not an array");
        for (Runnable call : List.<Runnable>of(
                () -> lists.get(list, 2),
                () -> lists.get(list, -1),
                () -> lists.set(list, 2, n(0)),
                () -> lists.insert(list, 3, n(0)),
                () -> lists.pop(list, 2),
                () -> lists.removeRange(list, 1, Integer.MAX_VALUE),
                () -> lists.get(m.allocate(listType), 0))) {
            assertThatThrownBy(call::run)
                    .isInstanceOf(IndexOutOfBoundsException.class)
                    .hasMessageContaining("length");
        }
        assertThat(numbers(lists, list)).containsExactly(1L, 2L);
    }

    @Test
    void stolenValueIsConsumedWhenTheCallThrows() throws Exception {
        assertInvalid(() -> lists.appendStolen(n(1), leafOf(1)), "not immediate");
        assertInvalid(() -> dicts.putStolen(n(1), n(1), leafOf(1)), "not immediate");
        long value = leafOf(1);
        assertThatThrownBy(elsewhere(mine -> {
                    lists.appendStolen(n(1), value);
                    return null;
                })::get)
                .hasMessageContaining("belongs to Thread");
        assertThat(live()).isZero();
    }

    @Test
    void searchComparesByContent() {
        long list = listOf(7);
        lists.appendStolen(list, values.newString("s"));
        assertThat(lists.indexOf(list, values.newString("s"))).isOne();
        assertThat(lists.indexOf(list, values.newDouble(7))).isZero();
        assertThat(lists.indexOf(list, values.newString("t"))).isEqualTo(-1);
    }

    @Test
    void growthInAFullHeapChangesNothingAndLeaksNothing() {
        use(Heap.builder().maxBytes(4 * MIB));
        long list = m.allocate(listType);
        long element = leafOf(1);
        assertThatThrownBy(() -> {
                    while (true) {
                        lists.appendStolen(list, m.retain(element));
                    }
                })
                .isInstanceOf(HeapFullException.class);
        int size = lists.size(list);
        long used = heap.stats().usedBytes();
        assertThatThrownBy(() -> lists.extend(list, list)).isInstanceOf(HeapFullException.class);
        assertThatThrownBy(() -> lists.insert(list, 0, element)).isInstanceOf(HeapFullException.class);
        assertThat(lists.size(list)).isEqualTo(size).isGreaterThan(100_000);
        assertThat(m.count(element)).isEqualTo(size + 1);
        assertThat(heap.stats().usedBytes()).isEqualTo(used);
        m.release(list);
        m.release(element);
        assertThat(heap.stats().usedBytes()).isZero();
    }

    @Test
    void collectorsWorkOnAGrowingListIsLinear() {
        gc.enable();
        long list = m.allocate(listType);
        for (int i = 0; i < 2_000_000; i++) {
            lists.appendStolen(list, m.allocate(node));
        }
        assertThat(heap.stats().collections()).isGreaterThan(5);
        assertThat(heap.stats().edgesVisited()).isLessThan(40L * 2_000_000);
    }

    @Test
    void storeIsNoObjectToTheUser() {
        long list = listOf(1, 2, 3);
        lists.append(list, list);
        assertThat(gc.count(0)).isOne();
        assertThat(gc.objects(0)).containsExactly(list);
        gc.freeze();
        assertThat(gc.freezeCount()).isOne();
        gc.unfreeze();
        m.release(list);
        m.release(list);
        assertThat(gc.collect()).isOne();
        assertThat(heap.stats().usedBytes()).isZero();
        assertThat(live()).isZero();
    }

    @Test
    void cursorKeepsItsListAndElementAliveAndSeesAppends() {
        long list = m.allocate(listType);
        lists.appendStolen(list, leafOf(1));
        Cursor cursor = lists.cursor(list);
        m.release(list);
        assertThatIllegalStateException().isThrownBy(cursor::value).withMessageContaining("no element");
        assertThat(cursor.next()).isTrue();
        lists.set(list, 0, n(0));
        lists.append(list, n(5));
        assertThat(m.getLong(cursor.value(), value)).isOne();
        assertThat(cursor.next()).isTrue();
        assertThat(List.of(cursor.key(), cursor.value())).containsExactly(n(1), n(5));
        assertThat(cursor.next()).isFalse();
        cursor.close();
        cursor.close();
        assertThatIllegalStateException().isThrownBy(cursor::next).withMessageContaining("closed");
        assertThat(live()).isZero();
    }
}
