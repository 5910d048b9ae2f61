package dev.unknot.heap.internal;

import dev.unknot.heap.ArrayType;

/**
 * An array of references.
 *
 * <pre>
 * offset  field     written by
 *     16  length    the allocator, before publication
 *     24  elements  any thread, atomically
 * </pre>
 *
 * The length is an immediate, so a traversal may take it for one more edge.
 */
public final class ArrayLayout extends Layout implements ArrayType {
    private static final int ELEMENTS = Header.BYTES + Long.BYTES;

    ArrayLayout(Types types, int id, String name) {
        super(types, id, name, BY_LENGTH);
    }

    public static int requireLength(int length) {
        if (length < 0 || length > MAX_LENGTH) {
            throw new IllegalArgumentException("An array's length must be from 0 to " + MAX_LENGTH + ", not " + length);
        }
        return length;
    }

    public static long bytes(int length) {
        return ELEMENTS + (long) length * Long.BYTES;
    }

    public static int length(long address) {
        return (int) (Memory.getLong(address + Header.BYTES) >> 1);
    }

    public static long element(long address, int index) {
        return address + bytes(index);
    }
}
