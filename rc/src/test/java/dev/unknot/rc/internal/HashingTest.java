package dev.unknot.rc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.LongStream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HashingTest {
    /** The expected values are CPython 3.11's hash of the same bytes, with PYTHONHASHSEED=0. */
    @ParameterizedTest
    @CsvSource({
        "a, 4644417185603328019",
        "abcdefg, 7904145750247929094",
        "abcdefgh, 4574395652268504554",
        "The quick brown fox, -7539517227509841101"
    })
    void bytesHashAsSipHash13Does(String text, long expected) {
        UnsafeBuffer buffer = new UnsafeBuffer(ByteBuffer.allocateDirect(32));
        buffer.putStringWithoutLengthAscii(0, text);
        assertThat(Hashing.sipHash13(0, 0, buffer.addressOffset(), text.length()))
                .isEqualTo(expected);
        Reference.reachabilityFence(buffer);
    }

    @Test
    void regularKeysSpreadLikeRandomOnesUnderEverySeed() {
        int keys = 1 << 12;
        for (int seed = 0; seed < 200; seed++) {
            Hashing hashing = new Hashing(new Random(seed));
            for (int shift = 0; shift <= 52; shift += 4) {
                BitSet places = new BitSet();
                for (long key = 0; key < keys; key++) {
                    places.set(hashing.ofInteger(key << shift) & (keys - 1));
                }
                // Random throws fill 1 - 1/e of the places, 2,589, give or take 20.
                assertThat(places.cardinality()).isBetween(2450, 2730);
            }
        }
    }

    @Test
    void keysThatCollideUnderOneSeedSpreadUnderAnother() {
        Hashing known = new Hashing(new Random(1));
        Hashing secret = new Hashing(new Random(2));
        long places = LongStream.range(0, 1 << 22)
                .filter(key -> (known.ofInteger(key) & 0xFFF) == 0)
                .limit(500)
                .map(key -> secret.ofInteger(key) & 0xFFF)
                .distinct()
                .count();
        assertThat(places).isGreaterThan(440);
    }
}
