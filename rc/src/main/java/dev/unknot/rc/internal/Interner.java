package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import java.util.Arrays;
import java.util.stream.Stream;
import org.agrona.BitUtil;

/**
 * A heap's canonical strings. The tables own no counts, so an interned string dies like any other; its stamp then marks
 * its entry as vacant. Each table's monitor is taken inside the gate, and its holder never waits for a pause.
 */
final class Interner {
    private static final int STRIPE_BITS = 4;

    private final Stripe[] stripes =
            Stream.generate(Stripe::new).limit(1 << STRIPE_BITS).toArray(Stripe[]::new);

    /** Inside the gate. */
    @Owned
    long intern(BoundMutator m, @Borrowed long string) {
        int hash = m.keys().hash(string);
        return stripes[hash >>> (Integer.SIZE - STRIPE_BITS)].intern(m, string, hash);
    }

    /** Open addressing, at most half full. */
    private static final class Stripe {
        private static final int MIN_SLOTS = 8;

        private long[] strings = new long[MIN_SLOTS];
        private int[] hashes = new int[MIN_SLOTS];
        private int used;

        synchronized @Owned long intern(BoundMutator m, @Borrowed long string, int hash) {
            if (2 * used >= strings.length) {
                rebuild(m);
            }
            int mask = strings.length - 1;
            int vacant = -1;
            int slot = hash & mask;
            for (; strings[slot] != Refs.NULL; slot = (slot + 1) & mask) {
                if (hashes[slot] == hash) {
                    long known = strings[slot];
                    if (m.keys().same(string, known) && m.tryAddCount(known)) {
                        return known;
                    }
                    vacant = isLive(m, known) ? vacant : slot;
                }
            }
            m.shareAll(m.addCount(string));
            if (vacant < 0) {
                vacant = slot;
                used++;
            }
            strings[vacant] = string;
            hashes[vacant] = hash;
            return string;
        }

        /** Drops the dead, and leaves the table between an eighth and a quarter full. */
        private void rebuild(BoundMutator m) {
            int live = (int)
                    Arrays.stream(strings).filter(string -> isLive(m, string)).count();
            int slots = Math.max(MIN_SLOTS, BitUtil.findNextPositivePowerOfTwo(4 * live));
            long[] keptStrings = new long[slots];
            int[] keptHashes = new int[slots];
            for (int i = 0; i < strings.length; i++) {
                if (isLive(m, strings[i])) {
                    int slot = hashes[i] & (slots - 1);
                    while (keptStrings[slot] != Refs.NULL) {
                        slot = (slot + 1) & (slots - 1);
                    }
                    keptStrings[slot] = strings[i];
                    keptHashes[slot] = hashes[i];
                }
            }
            strings = keptStrings;
            hashes = keptHashes;
            used = live;
        }

        private static boolean isLive(BoundMutator m, @Borrowed long string) {
            return Access.isLiveAt(m.find(string), string);
        }
    }
}
