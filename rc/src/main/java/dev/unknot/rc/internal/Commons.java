package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;
import java.security.SecureRandom;
import org.agrona.collections.LongArrayList;

/** What all mutators of one heap have in common, apart from its memory and its collector. */
public final class Commons {
    final Hashing hashing = new Hashing(new SecureRandom());
    final Waiters waiters = new Waiters();
    final Interner interner = new Interner();

    private final LongArrayList constants = new LongArrayList();

    synchronized void addConstant(@Stolen long object) {
        constants.addLong(object);
    }

    public synchronized @Borrowed long[] constants() {
        return constants.toLongArray();
    }

    /** Hands over the constants, oldest first, once. */
    public synchronized @Owned long[] takeConstants() {
        long[] taken = constants.toLongArray();
        constants.clear();
        return taken;
    }
}
