package dev.unknot.heap.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.ObjectType;
import org.junit.jupiter.api.Test;

class EncodingTest {
    private static final long LAST_ID = Slots.id((1 << 24) - 1, Slots.MAX_PER_PAGE - 1);

    @Test
    void lastSlotOfTheLargestHeapFitsInALink() {
        long meta = Header.withLink(Header.withAge(Header.MAX_TYPE, Header.DOOMED), LAST_ID);
        assertThat(Header.link(meta)).isEqualTo(LAST_ID);
        assertThat(Header.type(meta)).isEqualTo(Header.MAX_TYPE);
        assertThat(Slots.page(LAST_ID)).isEqualTo((1 << 24) - 1);
        assertThat(Slots.slot(LAST_ID)).isEqualTo(Slots.MAX_PER_PAGE - 1);
    }

    @Test
    void ageTestMatchesExactlyItsRangeAndNoLink() {
        for (int first = 0; first <= Header.DOOMED; first++) {
            for (int last = first; last <= Header.DOOMED; last++) {
                for (int age = 0; age <= Header.DOOMED; age++) {
                    long meta = Header.withAge(7, age) + 5 * Header.ONE_TRIAL;
                    int ages = Header.ages(first, last);
                    assertThat(Header.hasAge(meta, ages)).isEqualTo(first <= age && age <= last);
                    assertThat(Header.hasAge(Header.withLink(meta, Slots.id(1, age)), ages))
                            .isFalse();
                }
            }
        }
    }

    @Test
    void lastStampWrapsToTheFirstWithNoCount() {
        assertThat(Header.dead(Slots.STAMP_MASK + 1)).isZero();
    }

    @Test
    void everySmallSizeGetsASlotThatFitsAndWastesAboutAThirdAtMost() {
        int bytes = Header.BYTES;
        for (; !Bins.isLarge(Bins.of(bytes, true, Bins.VARIABLE)); bytes++) {
            int slot = Bins.slotSize(Bins.of(bytes, true, Bins.VARIABLE));
            assertThat(slot).isBetween(bytes, bytes * 3 / 2 + 16);
            assertThat(slot % 16).isZero();
        }
        assertThat(bytes).isGreaterThan(Header.BYTES + ObjectType.MAX_FIELDS * Long.BYTES);
    }

    @Test
    void longestArrayFitsInOneBuffer() {
        long blocks = Page.blocksFor(Sized.bytes(ArrayType.MAX_LENGTH));
        assertThat(blocks * Page.BYTES + PageTable.ALIGNMENT).isLessThan(Integer.MAX_VALUE);
    }
}
