package dev.unknot.heap.internal;

/**
 * The start of every object that has a length: arrays, tuples, strings, bytes and containers' stores.
 *
 * <pre>
 * offset  bits   field     written by
 *     16  63-32  extra     a value's hash, or zero, by any thread, atomically; a store's, by the lock's holder
 *         31-1   length    the allocator, before publication
 *         0      one       so that a traversal may take this word for an edge that holds an immediate
 *     24         contents
 * </pre>
 */
public final class Sized {
    public static final int WORD = Header.BYTES;
    public static final int CONTENTS = WORD + Long.BYTES;
    public static final long ONE_EXTRA = 1L << Integer.SIZE;

    private Sized() {}

    public static long word(int length, int extra) {
        return ((long) extra << Integer.SIZE) | ((long) length << 1) | 1;
    }

    public static int lengthIn(long word) {
        return (int) word >>> 1;
    }

    public static int extraIn(long word) {
        return (int) (word >>> Integer.SIZE);
    }

    public static int length(long address) {
        return lengthIn(Memory.getLong(address + WORD));
    }

    /** The size of an object with so many references. */
    public static long bytes(int references) {
        return CONTENTS + (long) references * Long.BYTES;
    }

    public static long element(long address, int index) {
        return address + bytes(index);
    }
}
