package dev.unknot.heap.internal;

import dev.unknot.heap.DoubleField;
import dev.unknot.heap.Field;
import dev.unknot.heap.IntField;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.RefField;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.agrona.BitUtil;

/** An object with declared fields: references first, then 8-byte primitives, then 4-byte ones, so none is padded. */
public final class FixedLayout extends Layout implements ObjectType {
    public final int bytes;

    private final Map<String, Field> fields = new LinkedHashMap<>();

    FixedLayout(Types types, int id, String name, boolean weak, Collection<Fields.Declared> declared) {
        this(
                types,
                id,
                name,
                weak,
                declared,
                declared.stream()
                        .filter(field -> field.kind() == Fields.Kind.REF)
                        .map(field -> new Link(field.name(), field.target()))
                        .toList());
    }

    private FixedLayout(
            Types types, int id, String name, boolean weak, Collection<Fields.Declared> declared, List<Link> links) {
        super(types, id, name, links.size(), links);
        int offset = Header.BYTES;
        for (Fields.Kind kind : Fields.Kind.values()) {
            for (Fields.Declared field : declared) {
                if (field.kind() == kind) {
                    fields.put(field.name(), field.at(this, offset));
                    offset += kind.bytes;
                }
            }
        }
        if (weak) {
            weakList = BitUtil.align(offset, Long.BYTES);
            flags = Header.HOOKED;
        }
        bytes = weak ? weakList + Long.BYTES : offset;
    }

    @Override
    public ManagedType type() {
        return this;
    }

    @Override
    public int binFor(long size) {
        return Bins.of(size, tracked, Bins.FIXED);
    }

    @Override
    int leastBytes() {
        return bytes;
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

    /** The name of the field that is this edge. */
    public String refName(int index) {
        return links.get(index).label();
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
