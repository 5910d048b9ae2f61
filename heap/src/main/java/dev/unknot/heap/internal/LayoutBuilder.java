package dev.unknot.heap.internal;

import dev.unknot.heap.ObjectType;
import java.util.LinkedHashMap;
import java.util.Map;

/** Collects the fields of a {@link FixedLayout}. */
public final class LayoutBuilder implements ObjectType.Builder {
    private final Types types;
    private final String typeName;
    private final Map<String, Fields.Kind> fields = new LinkedHashMap<>();

    LayoutBuilder(Types types, String typeName) {
        this.types = types;
        this.typeName = typeName;
    }

    @Override
    public ObjectType.Builder ref(String name) {
        return add(name, Fields.Kind.REF);
    }

    @Override
    public ObjectType.Builder int32(String name) {
        return add(name, Fields.Kind.INT);
    }

    @Override
    public ObjectType.Builder int64(String name) {
        return add(name, Fields.Kind.LONG);
    }

    @Override
    public ObjectType.Builder float64(String name) {
        return add(name, Fields.Kind.DOUBLE);
    }

    @Override
    public ObjectType build() {
        return types.declare(id -> new FixedLayout(types, id, typeName, fields));
    }

    private ObjectType.Builder add(String name, Fields.Kind kind) {
        if (fields.containsKey(Types.requireName(name, "field"))) {
            throw new IllegalArgumentException(typeName + " already has a field '" + name + "'");
        }
        if (fields.size() == ObjectType.MAX_FIELDS) {
            throw new IllegalArgumentException(
                    typeName + " cannot take '" + name + "': a type has at most " + ObjectType.MAX_FIELDS + " fields");
        }
        fields.put(name, kind);
        return this;
    }
}
