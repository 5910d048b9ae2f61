package dev.unknot.heap.internal;

import dev.unknot.heap.DoubleField;
import dev.unknot.heap.Field;
import dev.unknot.heap.IntField;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.RefField;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** An object with declared fields: references first, then 8-byte primitives, then 4-byte ones, so none is padded. */
public final class FixedLayout extends Layout implements ObjectType {
    public final int bytes;
    public final int bin;

    private final Map<String, Field> fields = new LinkedHashMap<>();

    FixedLayout(Types types, int id, String name, Map<String, Fields.Kind> declared) {
        super(types, id, name, Collections.frequency(declared.values(), Fields.Kind.REF));
        int offset = Header.BYTES;
        for (Fields.Kind kind : Fields.Kind.values()) {
            for (Map.Entry<String, Fields.Kind> field : declared.entrySet()) {
                if (field.getValue() == kind) {
                    fields.put(field.getKey(), kind.at(this, field.getKey(), offset));
                    offset += kind.bytes;
                }
            }
        }
        bytes = offset;
        bin = Bins.of(bytes, tracked, false);
    }

    @Override
    public RefField refField(String name) {
        return field(name, RefField.class);
    }

    @Override
    public IntField intField(String name) {
        return field(name, IntField.class);
    }

    @Override
    public LongField longField(String name) {
        return field(name, LongField.class);
    }

    @Override
    public DoubleField doubleField(String name) {
        return field(name, DoubleField.class);
    }

    private <F extends Field> F field(String name, Class<F> kind) {
        Field field = fields.get(Objects.requireNonNull(name, "name"));
        if (field == null) {
            throw new IllegalArgumentException(
                    this + " has no field '" + name + "'. Its fields are " + fields.keySet());
        }
        if (!kind.isInstance(field)) {
            throw new IllegalArgumentException(this + "." + name + " is of kind "
                    + field.getClass().getInterfaces()[0].getSimpleName() + ", not " + kind.getSimpleName());
        }
        return kind.cast(field);
    }
}
