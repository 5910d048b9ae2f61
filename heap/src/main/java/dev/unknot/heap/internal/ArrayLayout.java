package dev.unknot.heap.internal;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.ManagedType;
import java.util.List;

/** An array of references, laid out as {@link Sized}. Any thread writes its elements, atomically. */
public final class ArrayLayout extends Layout implements ArrayType {
    public final int target;

    ArrayLayout(Types types, int id, String name, int target) {
        super(types, id, name, BY_LENGTH, List.of(new Link("element", target)));
        this.target = target;
    }

    public static int requireLength(int length) {
        if (length < 0 || length > MAX_LENGTH) {
            throw new IllegalArgumentException("An array's length must be from 0 to " + MAX_LENGTH + ", not " + length);
        }
        return length;
    }

    @Override
    public ManagedType type() {
        return this;
    }

    @Override
    public int binFor(long bytes) {
        return Bins.of(bytes, tracked, Bins.VARIABLE);
    }

    @Override
    int leastBytes() {
        return Sized.CONTENTS;
    }
}
