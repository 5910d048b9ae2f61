package dev.unknot.heap.internal;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A value, a weak reference, or a hidden part of a container. A box has its number at offset 16; the rest are laid out
 * as {@link Sized} or {@link Weak}.
 */
public final class BuiltInLayout extends Layout {
    private final @Nullable ValueType type;

    BuiltInLayout(Types types, int id, @Nullable ValueType type) {
        super(
                types,
                id,
                type == null ? "a part of a container" : type.name(),
                edgesOf(id),
                linksOf(id, types.countOnly));
        this.type = type;
        flags = Weak.isWeak(id) || id == Types.JVM_CELL ? Header.HOOKED : 0;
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

    private static int edgesOf(int id) {
        if (id == Types.TUPLE || id == Types.STORE) {
            return BY_LENGTH;
        }
        return Weak.isWeak(id) ? 1 : 0;
    }

    /** In a count-only heap, a weak reference holds no object. */
    private static List<Link> linksOf(int id, boolean countOnly) {
        if (id == Types.TUPLE) {
            return List.of(new Link("element", ANY));
        }
        return Weak.isWeak(id) && !countOnly ? List.of(new Link("context", ANY)) : List.of();
    }
}
