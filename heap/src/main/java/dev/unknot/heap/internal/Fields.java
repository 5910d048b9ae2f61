package dev.unknot.heap.internal;

import dev.unknot.heap.DoubleField;
import dev.unknot.heap.Field;
import dev.unknot.heap.IntField;
import dev.unknot.heap.LongField;
import dev.unknot.heap.RefField;

/** The fields of a {@link FixedLayout}. They are records, so the JIT folds one that a constant holds. */
public final class Fields {
    private Fields() {}

    /** A reference field. */
    public record OfRef(FixedLayout owner, String name, int offset, int target) implements RefField {
        @Override
        public String toString() {
            return owner + "." + name;
        }
    }

    /** An {@code int} field. */
    public record OfInt(FixedLayout owner, String name, int offset) implements IntField {
        @Override
        public String toString() {
            return owner + "." + name;
        }
    }

    /** A {@code long} field. */
    public record OfLong(FixedLayout owner, String name, int offset) implements LongField {
        @Override
        public String toString() {
            return owner + "." + name;
        }
    }

    /** A {@code double} field. */
    public record OfDouble(FixedLayout owner, String name, int offset) implements DoubleField {
        @Override
        public String toString() {
            return owner + "." + name;
        }
    }

    /** A field before it has an offset. Only a reference has a target. */
    record Declared(String name, Kind kind, int target) {
        Field at(FixedLayout owner, int offset) {
            return switch (kind) {
                case REF -> new OfRef(owner, name, offset, target);
                case LONG -> new OfLong(owner, name, offset);
                case DOUBLE -> new OfDouble(owner, name, offset);
                case INT -> new OfInt(owner, name, offset);
            };
        }
    }

    /** In the order that they are laid out. */
    enum Kind {
        REF(Long.BYTES),
        LONG(Long.BYTES),
        DOUBLE(Double.BYTES),
        INT(Integer.BYTES);

        final int bytes;

        Kind(int bytes) {
            this.bytes = bytes;
        }
    }
}
