package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class DictsTest extends HeapFixture {
    @Test
    void dictOwnsItsKeysAndValuesAndKeepsTheFirstKey() {
        long dict = m.allocate(dictType);
        long key = values.newString("k");
        long equalKey = values.newString("k");
        dicts.putStolen(dict, key, leafOf(1));
        long second = leafOf(2);
        dicts.put(dict, equalKey, second);
        assertThat(List.of(m.count(key), m.count(equalKey), m.count(second), live()))
                .containsExactly(2L, 1L, 2L, 4L);
        assertThat(dicts.putIfAbsent(dict, key, n(0))).isEqualTo(second);
        assertThat(dicts.pop(dict, equalKey)).isEqualTo(second);
        assertThat(List.of(m.count(key), m.count(second))).containsExactly(1L, 3L);
    }

    @Test
    void nullIsNeitherKeyNorValue() {
        long dict = m.allocate(dictType);
        assertInvalid(() -> dicts.put(dict, Refs.NULL, n(1)), "not null");
        assertInvalid(() -> dicts.put(dict, n(1), Refs.NULL), "not null");
        assertInvalid(() -> sets.add(m.allocate(setType), Refs.NULL), "not null");
        assertThat(dicts.size(dict)).isZero();
    }

    @Test
    void cycleThroughAKeyOrAMemberIsCollected() {
        long dict = m.allocate(dictType);
        long set = m.allocate(setType);
        dicts.put(dict, set, n(1));
        sets.add(set, dict);
        m.release(set);
        assertThat(gc.collect()).isZero();
        m.release(dict);
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(heap.stats().usedBytes()).isZero();
    }

    @Test
    void cursorKeepsItsPlaceThroughRemovalsAndRebuilds() {
        long dict = m.allocate(dictType);
        IntStream.range(0, 1000).forEach(i -> dicts.put(dict, n(i), n(i)));
        List<Long> seen = new ArrayList<>();
        try (Cursor cursor = dicts.cursor(dict)) {
            for (long fresh = 1000; cursor.next(); ) {
                long key = values.longValue(cursor.key());
                seen.add(key);
                dicts.remove(dict, n(key));
                dicts.remove(dict, n(key + 1));
                for (int i = 0; i < 20; i++) {
                    dicts.put(dict, n(fresh++), n(0));
                }
            }
        }
        assertThat(seen)
                .isEqualTo(LongStream.range(0, 500).map(i -> 2 * i).boxed().toList());
    }

    @Test
    void growthInAFullHeapChangesNothingAndLeaksNothing() {
        use(Heap.builder().maxBytes(4 * MIB));
        long dict = m.allocate(dictType);
        long element = leafOf(1);
        assertThatThrownBy(() ->
                        IntStream.range(0, 1_000_000).forEach(i -> dicts.putStolen(dict, n(i), m.retain(element))))
                .isInstanceOf(HeapFullException.class);
        int size = dicts.size(dict);
        long source = m.allocate(dictType);
        dicts.put(source, n(0), n(0));
        dicts.put(source, element, n(0));
        assertThatThrownBy(() -> dicts.putAll(dict, source)).isInstanceOf(HeapFullException.class);
        m.release(source);
        assertThat(numbers(dicts, dict))
                .isEqualTo(LongStream.range(0, size).boxed().toList());
        assertThat(m.count(element)).isEqualTo(size + 1);
        m.release(dict);
        m.release(element);
        assertThat(heap.stats().usedBytes()).isZero();
    }

    /** Each of these is quadratic, and so far past the timeout, in a table that lacks the guard for it. */
    @Test
    void churnOnOneKeyAndAtTheFrontOfALargeSetEnds() {
        long set = m.allocate(setType);
        int size = 1_500_000;
        IntStream.range(0, size).forEach(i -> sets.add(set, n((long) i << 32)));
        for (int i = 0; i < size; i++) {
            assertThat(sets.add(set, n(1)) && sets.remove(set, n(1))).isTrue();
        }
        for (int i = 0; i < size; i++) {
            try (Cursor cursor = sets.cursor(set)) {
                assertThat(cursor.next() && cursor.key() == sets.pop(set)).isTrue();
            }
        }
        assertThat(sets.pop(set)).isEqualTo(Refs.NULL);
    }

    @Test
    void churnKeepsASmallDictSmall() {
        long dict = m.allocate(dictType);
        for (int i = 0; i < 100_000; i++) {
            dicts.put(dict, n(i), n(i));
            dicts.remove(dict, n(i - 3));
        }
        assertThat(heap.stats().usedBytes()).isLessThan(500);
    }
}
