package dev.unknot.ownership.internal;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one step makes, or one parameter, or the choice among others where paths join. Copies share it. */
final class Value implements org.objectweb.asm.tree.analysis.Value {
    /** What it is known to be when it is made. */
    enum Kind {
        /** Not a {@code long}. */
        OTHER,
        /** A {@code long} with no annotation behind it. */
        NUMBER,
        /** The constant zero, which is a number and a reference. */
        ZERO,
        IMMEDIATE,
        OWNED,
        /** Borrowed, and good until the method ends. */
        LASTING,
        /** Borrowed, and good until anything is stored or released. */
        FRAGILE,
        /** A choice. */
        JOIN
    }

    final int id;
    final Step origin;
    /** A join's place in the frame, or a parameter's. */
    final int slot;

    Kind kind = Kind.OTHER;
    /** What must live for a fragile value to. */
    List<Value> lenders = List.of();
    /** False if they are only a safe guess. */
    boolean lendersNamed;
    /** The kinds that it can have at run time: of a join, those of its inputs. */
    final Set<Kind> kinds = EnumSet.noneOf(Kind.class);

    private final int size;
    private @Nullable Value replacement;

    Value(int id, int size, Step origin, int slot) {
        this.id = id;
        this.size = size;
        this.origin = origin;
        this.slot = slot;
    }

    @Override
    public int getSize() {
        return size;
    }

    /** For a join whose inputs are all one value. */
    void replaceWith(Value same) {
        replacement = same;
    }

    Value resolved() {
        Value value = this;
        while (value.replacement != null) {
            value = value.replacement;
        }
        return value;
    }

    boolean isJoinAt(Step step) {
        return kind == Kind.JOIN && origin == step;
    }

    /** Whether it can be an object, which has a count. */
    boolean isCounted() {
        return kinds.contains(Kind.OWNED) || kinds.contains(Kind.LASTING) || isFragile();
    }

    boolean isReference() {
        return isCounted() || kinds.contains(Kind.IMMEDIATE);
    }

    boolean isNumber() {
        return kinds.contains(Kind.NUMBER);
    }

    boolean isFragile() {
        return kinds.contains(Kind.FRAGILE);
    }
}
