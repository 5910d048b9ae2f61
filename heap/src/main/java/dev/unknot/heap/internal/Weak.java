package dev.unknot.heap.internal;

/**
 * A weak reference, a proxy, or an entry of a weak collection. Those with one target form a list, which starts in a
 * hidden word of that target. Only the context owns a count.
 *
 * <pre>
 * offset  field     written by
 *     16  context   its maker; then whoever clears it, atomically
 *     24  target    the holder of the target's list lock; null once cleared, and then off the list
 *     32  next      the same
 *     40  previous  the same
 *     48  map       entries only: its maker, before publication
 *     56  key       the same: an immediate that stands for the target; null if the context is the key
 * </pre>
 */
public final class Weak {
    public static final int CONTEXT = 16;
    public static final int TARGET = 24;
    public static final int NEXT = 32;
    public static final int PREVIOUS = 40;
    public static final int MAP = 48;
    public static final int KEY = 56;

    private Weak() {}

    public static boolean isWeak(int type) {
        return isReference(type) || isEntry(type);
    }

    /** One that users hold. */
    public static boolean isReference(int type) {
        return type == Types.WEAK_REF || type == Types.WEAK_PROXY;
    }

    public static boolean isEntry(int type) {
        return type == Types.ENTRY || type == Types.EPHEMERON;
    }

    public static int bytes(int type) {
        return isEntry(type) ? KEY + Long.BYTES : MAP;
    }
}
