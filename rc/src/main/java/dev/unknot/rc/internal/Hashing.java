package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.Memory;
import java.util.Random;

/**
 * One heap's keyed hash functions. Without the keys nobody can choose values that collide, not even across types, where
 * one colliding pair would give 2^n colliding tuples.
 */
final class Hashing {
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;
    private static final int ROUNDS_AT_END = 3;

    private final long whitener;
    private final long factor;
    private final long integers;
    private final long fractions;
    private final long identities;
    private final long tuples;
    private final long key0;
    private final long key1;

    Hashing(Random secrets) {
        whitener = secrets.nextLong();
        factor = secrets.nextLong() | 1;
        integers = secrets.nextLong();
        fractions = secrets.nextLong();
        identities = secrets.nextLong();
        tuples = secrets.nextLong();
        key0 = secrets.nextLong();
        key1 = secrets.nextLong();
    }

    int ofInteger(long value) {
        return (int) mix(value ^ integers);
    }

    int ofFraction(long bits) {
        return (int) mix(bits ^ fractions);
    }

    int ofIdentity(@Borrowed long ref) {
        return (int) mix(ref ^ identities);
    }

    long startTuple(int length) {
        return mix(length ^ tuples);
    }

    long addToTuple(long state, int element) {
        return mix(state + element);
    }

    int ofBytes(int type, long address, int length) {
        return (int) sipHash13(key0 ^ type, key1, address, length);
    }

    /** SipHash-1-3 on a little-endian machine, as CPython uses for its strings; an equally good function on others. */
    static long sipHash13(long k0, long k1, long address, int length) {
        long v0 = k0 ^ 0x736f6d6570736575L;
        long v1 = k1 ^ 0x646f72616e646f6dL;
        long v2 = k0 ^ 0x6c7967656e657261L;
        long v3 = k1 ^ 0x7465646279746573L;
        int words = length / Long.BYTES;
        for (int round = 0; round <= words + ROUNDS_AT_END; round++) {
            long message = 0;
            if (round < words) {
                message = Memory.getLong(address + (long) round * Long.BYTES);
            } else if (round == words) {
                message = lastWord(address, length);
            } else if (round == words + 1) {
                v2 ^= 0xFF;
            }
            v3 ^= message;
            v0 += v1;
            v2 += v3;
            v1 = Long.rotateLeft(v1, 13) ^ v0;
            v3 = Long.rotateLeft(v3, 16) ^ v2;
            v0 = Long.rotateLeft(v0, 32) + v3;
            v2 += v1;
            v1 = Long.rotateLeft(v1, 17) ^ v2;
            v3 = Long.rotateLeft(v3, 21) ^ v0;
            v2 = Long.rotateLeft(v2, 32);
            v0 ^= message;
        }
        return v0 ^ v1 ^ v2 ^ v3;
    }

    private static long lastWord(long address, int length) {
        long word = (long) length << 56;
        for (int i = length & -Long.BYTES; i < length; i++) {
            word |= (Memory.getByte(address + i) & 0xFFL) << (i % Long.BYTES * Byte.SIZE);
        }
        return word;
    }

    /** Two folded multiplications: the first by a secret, the second to spread what that left uneven. */
    private long mix(long value) {
        return fold(fold(value, factor) ^ whitener, MULTIPLIER);
    }

    private static long fold(long a, long b) {
        return (a * b) ^ Math.multiplyHigh(a, b);
    }
}
