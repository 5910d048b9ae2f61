package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Padded;
import dev.unknot.heap.internal.Slots;
import java.util.Arrays;

/**
 * Who may write a header while a pass counts and scans. Pages fall into stripes by number, and an object's second
 * header word changes only under its stripe's monitor. One monitor is taken for a page or a batch of edges, so the
 * writes themselves are plain, and their cache misses overlap as those of atomic updates cannot. No thread holds two.
 *
 * <p>Without the monitor, a thread may read what these steps never change: the first header word, the edges, and the
 * type, which every write of the second word keeps.
 */
final class Stripes {
    /** A set of stripes is a {@code long}. */
    static final int MAX = Long.SIZE;

    private final Stripe[] stripes;

    /** A monitor, and what else it guards. */
    static final class Stripe extends Padded {
        /** Rescued objects whose edges are still to be followed: a stack through their headers. */
        long rescued = Slots.NONE;
    }

    /** The count is a power of two. */
    Stripes(int count) {
        stripes = new Stripe[count];
        Arrays.setAll(stripes, i -> new Stripe());
    }

    int count() {
        return stripes.length;
    }

    int indexOf(int page) {
        return page & (stripes.length - 1);
    }

    Stripe get(int index) {
        return stripes[index];
    }

    /** The set of those that have rescued objects. */
    long withRescued() {
        long found = 0;
        for (int i = 0; i < stripes.length; i++) {
            synchronized (stripes[i]) {
                found |= stripes[i].rescued == Slots.NONE ? 0 : 1L << i;
            }
        }
        return found;
    }
}
