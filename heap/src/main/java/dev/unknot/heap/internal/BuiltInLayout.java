package dev.unknot.heap.internal;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value, or a container's store. A box has its number at offset 16; the rest are laid out as {@link Sized}. */
public final class BuiltInLayout extends Layout {
    private final @Nullable ValueType type;

    BuiltInLayout(Types types, ValueType type) {
        super(
                types,
                Types.idOf(type),
                type.name(),
                type == ValueType.TUPLE ? BY_LENGTH : 0,
                type == ValueType.TUPLE ? List.of(new Link("element", ANY)) : List.of());
        this.type = type;
    }

    /** The store. */
    BuiltInLayout(Types types) {
        super(types, Types.STORE, "a container's store", BY_LENGTH, List.of());
        type = null;
    }

    @Override
    public ManagedType type() {
        if (type == null) {
            throw new InvalidReferenceException("This names a part of a container, and is not a reference at all");
        }
        return type;
    }

    @Override
    public int binFor(long bytes) {
        return Bins.of(bytes, tracked, id == Types.BYTE_ARRAY ? Bins.VARIABLE : Bins.BUILT_IN);
    }

    @Override
    int leastBytes() {
        return Sized.CONTENTS;
    }
}
