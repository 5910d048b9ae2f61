package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Memory;
import java.lang.invoke.VarHandle;

/**
 * The word by which a container's readers check their work.
 *
 * <pre>
 *  63       30    29      28     27    0
 * +-----------+------+--------+--------+
 * |  version  | torn | sizing |  size  |
 * +-----------+------+--------+--------+
 * </pre>
 *
 * The version changes before a replaced store can be freed, and after any edit of several slots. During such an edit
 * the container is <em>torn</em>, and readers wait. An edit of one slot disturbs no reader of another. While a dict
 * gains or loses an entry it is <em>sizing</em>, and only those who ask its size or start a walk wait.
 */
final class State {
    static final long SIZING = 1L << 28;
    static final long TORN = 1L << 29;

    private static final long SIZE = SIZING - 1;
    private static final long ONE_VERSION = 1L << 30;

    private State() {}

    static long read(long address) {
        // Acquire: pairs with the release in write, so a size comes with its elements. jcstress: ReadAgainstGrowth.
        return Memory.getLongAcquire(address + ContainerLayout.STATE);
    }

    /** By the lock's holder. */
    static void write(long address, long state) {
        // Release: pairs with the acquire in read.
        Memory.putLongRelease(address + ContainerLayout.STATE, state);
        // Pairs with the fence in isUnchanged: a reader that saw any later write also sees this one.
        VarHandle.storeStoreFence();
    }

    /** Whether all that was read since {@code state} was the container's, in one piece. jcstress: ReadAgainstClear. */
    static boolean isUnchanged(@Borrowed long container, long address, long state) {
        // Pairs with the fence in write.
        VarHandle.acquireFence();
        return ((read(address) ^ state) & -TORN) == 0 && Access.isStillLive(address, container);
    }

    static boolean isAtRest(long state) {
        return (state & (SIZING | TORN)) == 0;
    }

    static int size(long state) {
        return (int) (state & SIZE);
    }

    /** The same version, at rest. */
    static long withSize(long state, int size) {
        return (state & -ONE_VERSION) | size;
    }

    /** The next version, at rest. */
    static long nextVersion(long state, int size) {
        return withSize(state, size) + ONE_VERSION;
    }
}
