package dev.unknot.heap.internal;

import dev.unknot.heap.ObjectType;
import dev.unknot.heap.TargetType;
import java.util.LinkedHashMap;
import java.util.Map;

/** Collects the fields of a {@link FixedLayout}. */
public final class LayoutBuilder implements ObjectType.Builder {
    final Types types;
    private final String typeName;
    private final Map<String, Fields.Declared> fields = new LinkedHashMap<>();

    private int id = Layout.ANY;
    private boolean weak;
    private boolean built;

    LayoutBuilder(Types types, String typeName) {
        this.types = types;
        this.typeName = typeName;
    }

    @Override
    public ObjectType.Builder ref(String name) {
        return add(name, Fields.Kind.REF, Layout.ANY);
    }

    @Override
    public ObjectType.Builder ref(String name, TargetType target) {
        return add(name, Fields.Kind.REF, types.target(target));
    }

    @Override
    public ObjectType.Builder int32(String name) {
        return add(name, Fields.Kind.INT, Layout.ANY);
    }

    @Override
    public ObjectType.Builder int64(String name) {
        return add(name, Fields.Kind.LONG, Layout.ANY);
    }

    @Override
    public ObjectType.Builder float64(String name) {
        return add(name, Fields.Kind.DOUBLE, Layout.ANY);
    }

    @Override
    public ObjectType.Builder weaklyReferenceable() {
        requireUnbuilt();
        weak = true;
        return this;
    }

    @Override
    public ObjectType build() {
        requireUnbuilt();
        ObjectType type = types.define(new FixedLayout(types, id(), typeName, weak, fields.values()));
        built = true;
        return type;
    }

    @Override
    public String toString() {
        return typeName;
    }

    /** The id that the type will have. */
    int id() {
        if (id == Layout.ANY) {
            id = types.reserve(typeName);
        }
        return id;
    }

    private void requireUnbuilt() {
        if (built) {
            throw new IllegalStateException(typeName + " is already built");
        }
    }

    private ObjectType.Builder add(String name, Fields.Kind kind, int target) {
        requireUnbuilt();
        if (fields.containsKey(Types.requireName(name, "field"))) {
            throw new IllegalArgumentException(typeName + " already has a field '" + name + "'");
        }
        if (fields.size() == ObjectType.MAX_FIELDS) {
            throw new IllegalArgumentException(
                    typeName + " cannot take '" + name + "': a type has at most " + ObjectType.MAX_FIELDS + " fields");
        }
        fields.put(name, new Fields.Declared(name, kind, target));
        return this;
    }
}
