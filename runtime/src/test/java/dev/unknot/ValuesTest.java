package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.rc.Values;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.ExpandableDirectByteBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest extends HeapFixture {
    @ParameterizedTest
    @ValueSource(strings = {"", "a", "8 bytes!", "naïve 日本語 🙂", "nul\0inside"})
    void stringIsStoredAsUtf8(String text) {
        long string = values.newString(text);
        assertThat(values.stringValue(string)).isEqualTo(text);
        assertThat(values.bytesValue(string)).isEqualTo(text.getBytes(StandardCharsets.UTF_8));
        assertThat(values.length(string)).isEqualTo(text.getBytes(StandardCharsets.UTF_8).length);
        assertThat(m.typeOf(string)).isEqualTo(ValueType.STRING);
        assertThat(gc.isTracked(string)).isFalse();
    }

    @Test
    void unpairedSurrogateIsRefusedRatherThanReplaced() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> values.newString("ab" + (char) 0xD83D))
                .withMessageContaining("index 2");
        assertThat(live()).isZero();
    }

    @Test
    void boxesKeepEveryBit() {
        long nan = 0x7FF8_0000_0000_1234L;
        assertThat(values.longValue(values.newLong(Long.MIN_VALUE))).isEqualTo(Long.MIN_VALUE);
        assertThat(values.longValue(n(-7))).isEqualTo(-7);
        assertThat(Double.doubleToRawLongBits(values.doubleValue(values.newDouble(Double.longBitsToDouble(nan)))))
                .isEqualTo(nan);
    }

    @Test
    void bytesCopyToAndFromEveryKindOfBuffer() {
        byte[] data = new byte[200_000];
        new Random(1).nextBytes(data);
        for (MutableDirectBuffer buffer : List.of(
                new UnsafeBuffer(new byte[data.length + 9]),
                new UnsafeBuffer(ByteBuffer.allocateDirect(data.length + 20), 11, data.length + 9),
                new ExpandableArrayBuffer(1),
                new ExpandableDirectByteBuffer(1))) {
            values.copyTo(values.newBytes(data), 0, buffer, 9, data.length);
            assertThat(values.bytesValue(values.newBytes(buffer, 9, data.length)))
                    .isEqualTo(data);
            long array = values.newByteArray(5);
            values.copyFrom(array, 1, buffer, 10, 3);
            assertThat(values.bytesValue(array)).containsExactly(0, data[1], data[2], data[3], 0);
        }
    }

    @Test
    void copyOutOfRangeOrIntoImmutableBytesIsRefused() {
        long bytes = values.newBytes(new byte[8]);
        long array = values.newByteArray(8);
        UnsafeBuffer buffer = new UnsafeBuffer(new byte[8]);
        for (Runnable copy : List.<Runnable>of(
                () -> values.copyTo(bytes, 1, buffer, 0, 8),
                () -> values.copyTo(bytes, 0, buffer, 1, 8),
                () -> values.copyTo(bytes, 0, buffer, 0, -1),
                () -> values.copyTo(bytes, 0, new ExpandableArrayBuffer(), Integer.MAX_VALUE, 8),
                () -> values.copyFrom(array, -1, buffer, 0, 1),
                () -> values.copyFrom(array, Integer.MAX_VALUE, buffer, 0, 2),
                () -> values.newBytes(buffer, 4, 5))) {
            assertThatThrownBy(copy::run).isInstanceOf(IndexOutOfBoundsException.class);
        }
        assertInvalid(() -> values.copyFrom(bytes, 0, buffer, 0, 1), "is of type BYTES, not a byte array");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> values.newByteArray(Integer.MAX_VALUE))
                .withMessageContaining("" + Values.MAX_BYTES);
    }

    @Test
    void valueOfAnotherTypeIsRefused() {
        long string = values.newString("s");
        assertInvalid(() -> values.longValue(string), "is of type STRING, not a long");
        assertInvalid(() -> values.stringValue(m.allocate(node)), "is of type Node, not a string");
        assertInvalid(() -> values.doubleValue(n(1)), "not immediate 1");
        assertInvalid(() -> values.intern(values.newBytes(new byte[1])), "not a string");
        assertInvalid(() -> m.set(values.newTuple(string), 0, n(1)), "is of type TUPLE, not an array");
    }

    @Test
    void tupleOwnsItsElements() {
        long a = leafOf(1);
        long tuple = values.newTuple(a, Refs.NULL, n(3), a);
        m.release(a);
        assertThat(m.count(a)).isEqualTo(2);
        assertThat(values.length(tuple)).isEqualTo(4);
        assertThat(values.peek(tuple, 2)).isEqualTo(n(3));
        assertThatThrownBy(() -> values.get(tuple, 4)).isInstanceOf(IndexOutOfBoundsException.class);
        long kept = values.get(tuple, 3);
        m.release(tuple);
        assertThat(m.count(kept)).isOne();
    }

    @Test
    void tupleWithAStaleElementIsRefusedAndLeaksNothing() {
        long good = leafOf(1);
        long stale = leafOf(2);
        m.release(stale);
        assertInvalid(() -> values.newTuple(good, stale), "not live");
        assertThat(m.count(good)).isOne();
        assertThat(live()).isOne();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void firstPassUntracksATupleThatHoldsNothingTracked(int generation) {
        long flat = values.newTuple(n(1), values.newString("s"), Refs.NULL, leafOf(1));
        long holder = values.newTuple(flat, m.allocate(listType));
        assertThat(gc.isTracked(flat)).isTrue();
        gc.collect(generation);
        assertThat(gc.isTracked(flat)).isFalse();
        assertThat(gc.isTracked(holder)).isTrue();
    }

    @Test
    void cycleThroughATupleIsCollected() {
        long list = m.allocate(listType);
        lists.appendStolen(list, values.newTuple(list));
        assertThat(gc.collect()).isZero();
        m.release(list);
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(live()).isZero();
    }

    @Test
    void keysAreEqualExactlyWithinTheirGroup() {
        long same = leafOf(1);
        long[][] groups = {
            {n(0), values.newLong(0), values.newDouble(0.0), values.newDouble(-0.0)},
            {n(5), values.newLong(5), values.newDouble(5)},
            {values.newDouble(5.5), values.newDouble(5.5)},
            {values.newDouble(Double.NaN), values.newDouble(Double.longBitsToDouble(0x7FF8_0000_0000_1234L))},
            {values.newLong(Long.MIN_VALUE), values.newDouble(-0x1p63)},
            {values.newLong(Long.MAX_VALUE)},
            {values.newDouble(0x1p63)},
            {values.newDouble(Double.POSITIVE_INFINITY)},
            {n((1L << 53) + 1)},
            {values.newDouble(0x1p53)},
            {values.newString("more than a word"), values.newString("more than a word")},
            {values.newString("more than a worm")},
            {values.newBytes("more than a word".getBytes(StandardCharsets.UTF_8))},
            {values.newString("")},
            {values.newTuple(), values.newTuple()},
            {values.newTuple(n(1), values.newTuple(same)), values.newTuple(values.newDouble(1), values.newTuple(same))},
            {values.newTuple(n(1), values.newTuple(leafOf(1)))},
            {values.newTuple(Refs.NULL)},
            {values.newTuple(n(0))},
            {values.newByteArray(1)},
            {values.newByteArray(1)},
            {Refs.NULL},
            {same}
        };
        for (int round = 0; round < 2; round++) {
            for (long[] group : groups) {
                for (long[] others : groups) {
                    for (long other : others) {
                        assertThat(values.equal(group[0], other)).isEqualTo(group == others);
                    }
                }
            }
            // The second round compares with hashes cached.
            assertThat(List.of(groups))
                    .allMatch(group ->
                            Arrays.stream(group).map(values::hash).distinct().count() == 1);
        }
    }

    @Test
    void hashesDifferBetweenHeaps() {
        try (Heap second = Heap.builder().build()) {
            Values theirs = second.mutator().values();
            assertThat(List.of(theirs.hash(n(1)), theirs.hash(theirs.newString("a"))))
                    .doesNotContain(values.hash(n(1)), values.hash(values.newString("a")));
        }
    }

    @Test
    @Timeout(20)
    void tuplesThatAreDeepAndShareTheirPartsCompareWithoutRecursionOrBlowUp() {
        long a = n(1);
        long b = n(1);
        long c = n(2);
        for (int depth = 0; depth < 100_000; depth++) {
            a = values.newTuple(a, a);
            b = values.newTuple(b, b);
            c = values.newTuple(c, c);
        }
        assertThat(values.equal(a, b)).isTrue();
        assertThat(values.equal(a, c)).isFalse();
        assertThat(values.hash(a)).isEqualTo(values.hash(b));
    }

    @Test
    void internedStringIsOneObjectAndDiesLikeAnyOther() {
        long first = values.newString("key");
        long second = values.newString("key");
        assertThat(values.intern(first)).isEqualTo(first);
        assertThat(values.intern(second)).isEqualTo(first);
        assertThat(m.count(first)).isEqualTo(3);
        IntStream.range(0, 3).forEach(i -> m.release(first));
        assertThat(m.isLive(first)).isFalse();
        assertThat(values.intern(second)).isEqualTo(second);
    }

    @Test
    void threadsInternTheSameObjectsWhileOthersComeAndGo() throws Exception {
        Function<Mutator, long[]> work = mine -> IntStream.range(0, 20_000)
                .mapToLong(i -> {
                    try (Scope scope = mine.scope()) {
                        scope.own(mine.values().intern(scope.own(mine.values().newString("brief" + i % 100))));
                        return mine.values().intern(scope.own(mine.values().newString("kept" + i)));
                    }
                })
                .toArray();
        Future<long[]> theirs = elsewhere(work);
        assertThat(work.apply(m)).isEqualTo(theirs.get());
        assertThat(live()).isEqualTo(20_000);
    }

    @Test
    void integerIsBoxedOnlyWhenItMustBeAndATextInternsWithOneCount() {
        assertThat(values.integer(Refs.MAX_IMMEDIATE)).isEqualTo(n(Refs.MAX_IMMEDIATE));
        assertThat(values.longValue(values.integer(Long.MIN_VALUE))).isEqualTo(Long.MIN_VALUE);
        long name = values.intern("name");
        assertThat(values.intern("name")).isEqualTo(name);
        assertThat(m.count(name)).isEqualTo(2);
        assertThat(live()).isEqualTo(2);
    }
}
