package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Mutator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FieldsTest extends HeapFixture {
    /** A field or an element, so that one set of rules covers both. */
    private final class Place {
        final boolean inArray;
        final long holder;

        Place(boolean inArray) {
            this.inArray = inArray;
            holder = inArray ? m.allocate(array, 3) : m.allocate(node);
        }

        long get() {
            return inArray ? m.get(holder, 2) : m.get(holder, other);
        }

        long peek() {
            return inArray ? m.peek(holder, 2) : m.peek(holder, other);
        }

        long swap(long ref) {
            return inArray ? m.swap(holder, 2, ref) : m.swap(holder, other, ref);
        }

        boolean compareAndSet(long expected, long ref) {
            return inArray ? m.compareAndSet(holder, 2, expected, ref) : m.compareAndSet(holder, other, expected, ref);
        }

        void set(long ref) {
            if (inArray) {
                m.set(holder, 2, ref);
            } else {
                m.set(holder, other, ref);
            }
        }

        void setStolen(long ref) {
            if (inArray) {
                m.setStolen(holder, 2, ref);
            } else {
                m.setStolen(holder, other, ref);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void getOwnsAndPeekBorrows(boolean inArray) {
        Place place = new Place(inArray);
        assertThat(place.get()).isEqualTo(Refs.NULL);
        long a = leafOf(1);
        place.set(a);
        assertThat(place.peek()).isEqualTo(a);
        assertThat(m.count(a)).isEqualTo(2);
        assertThat(place.get()).isEqualTo(a);
        assertThat(m.count(a)).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void storeReleasesTheOldValueOnlyAfterRetainingTheNew(boolean inArray) {
        Place place = new Place(inArray);
        long a = leafOf(1);
        place.setStolen(a);
        place.set(place.peek());
        assertThat(m.count(a)).isOne();
        place.set(Refs.immediate(4));
        assertThat(m.isLive(a)).isFalse();
        assertThat(place.get()).isEqualTo(Refs.immediate(4));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void swapHandsOverTheOldCount(boolean inArray) {
        Place place = new Place(inArray);
        long a = leafOf(1);
        long b = leafOf(2);
        place.setStolen(a);
        assertThat(place.swap(b)).isEqualTo(a);
        assertThat(m.count(a)).isOne();
        assertThat(m.count(b)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void compareAndSetChangesCountsOnlyWhenItStores(boolean inArray) {
        Place place = new Place(inArray);
        long a = leafOf(1);
        long b = leafOf(2);
        place.setStolen(a);
        assertThat(place.compareAndSet(Refs.NULL, b)).isFalse();
        assertThat(m.count(b)).isOne();
        assertThat(place.compareAndSet(a, b)).isTrue();
        assertThat(m.isLive(a)).isFalse();
        assertThat(place.compareAndSet(a, Refs.NULL)).isFalse();
        assertThat(m.count(b)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void staleValueIsNeverStored(boolean inArray) {
        Place place = new Place(inArray);
        long stale = leafOf(1);
        m.release(stale);
        assertInvalid(() -> place.set(stale), "already freed");
        assertInvalid(() -> place.setStolen(stale), "already freed");
        assertInvalid(() -> place.swap(stale), "already freed");
        assertInvalid(() -> place.compareAndSet(Refs.NULL, stale), "already freed");
        assertThat(place.peek()).isEqualTo(Refs.NULL);
    }

    @Test
    void fieldsOfEveryKindStartAtZeroAndDoNotOverlap() {
        ObjectType mixed = heap.type("Mixed")
                .int32("i")
                .ref("r")
                .float64("d")
                .int32("j")
                .int64("l")
                .build();
        for (int reuse = 0; reuse < 2; reuse++) {
            long a = m.allocate(mixed);
            assertThat(read(a, mixed)).containsExactly(0, Refs.NULL, 0.0, 0, 0L);
            m.setInt(a, mixed.intField("i"), -1);
            m.set(a, mixed.refField("r"), Refs.immediate(3));
            m.setDouble(a, mixed.doubleField("d"), -0.5);
            m.setInt(a, mixed.intField("j"), 6);
            m.setLong(a, mixed.longField("l"), Long.MIN_VALUE);
            assertThat(read(a, mixed)).containsExactly(-1, Refs.immediate(3), -0.5, 6, Long.MIN_VALUE);
            assertThat(m.typeOf(a)).isSameAs(mixed);
            assertThat(m.typeOf(n(1))).isSameAs(ValueType.LONG);
            m.release(a);
        }
    }

    @Test
    void primitiveThatLooksLikeAReferenceIsNoEdge() {
        ObjectType pair = heap.type("Pair").int64("bits").ref("ref").build();
        long target = leafOf(1);
        long a = m.allocate(pair);
        m.setLong(a, pair.longField("bits"), target);
        m.release(a);
        assertThat(m.count(target)).isOne();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 13, 130, 1021, 4049, 4050, 8101, 8102, 100_000})
    void arrayOfAnySizeStartsNullAndOwnsItsElements(int length) {
        long element = leafOf(1);
        for (int reuse = 0; reuse < 3; reuse++) {
            long a = m.allocate(array, length);
            assertThat(m.length(a)).isEqualTo(length);
            for (int i = 0; i < length; i++) {
                assertThat(m.swap(a, i, element)).isEqualTo(Refs.NULL);
            }
            assertThat(m.count(element)).isEqualTo(length + 1);
            m.release(a);
            assertThat(m.count(element)).isOne();
        }
    }

    @Test
    void twoReferencesTake32Bytes() {
        m.allocate(node);
        assertThat(heap.stats().usedBytes()).isEqualTo(32);
    }

    @Test
    void racingIncrementsByCompareAndSetLoseNothing() throws Exception {
        long cell = prepend(m, leafOf(0));
        Callable<Void> increments = () -> {
            try (Mutator mine = heap.mutator()) {
                for (int done = 0; done < 50_000; ) {
                    long seen = mine.get(cell, next);
                    long fresh = mine.allocate(leaf);
                    mine.setLong(fresh, value, mine.getLong(seen, value) + 1);
                    done += mine.compareAndSet(cell, next, seen, fresh) ? 1 : 0;
                    mine.release(seen);
                    mine.release(fresh);
                }
            }
            return null;
        };
        for (Future<Void> thread : List.of(spawn(increments), spawn(increments), spawn(increments))) {
            thread.get();
        }
        assertThat(m.getLong(m.peek(cell, next), value)).isEqualTo(150_000);
        assertThat(live()).isEqualTo(2);
    }

    private List<Object> read(long a, ObjectType mixed) {
        return List.of(
                m.getInt(a, mixed.intField("i")),
                m.peek(a, mixed.refField("r")),
                m.getDouble(a, mixed.doubleField("d")),
                m.getInt(a, mixed.intField("j")),
                m.getLong(a, mixed.longField("l")));
    }
}
