package dev.unknot.heap.internal;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.ObjectType;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;

/** The types of one heap, by the id that headers carry. Id 0 marks a slot that was never used. */
public final class Types {
    // Volatile: the write in declare pairs with the read in of, so a reader sees a whole copy.
    private volatile Layout[] layouts = new Layout[16];
    private int count;

    Types() {}

    /** The layout of a live or dying object. */
    public Layout of(long meta) {
        return layouts[Header.type(meta)];
    }

    /** The layouts by id, of all objects that exist now. */
    public Layout[] all() {
        return layouts;
    }

    public ObjectType.Builder objectType(String name) {
        return new LayoutBuilder(this, requireName(name, "type"));
    }

    public ArrayType arrayType(String name) {
        requireName(name, "type");
        return declare(id -> new ArrayLayout(this, id, name));
    }

    synchronized <T extends Layout> T declare(IntFunction<T> factory) {
        if (count == Header.MAX_TYPE) {
            throw new IllegalStateException("A heap has at most " + Header.MAX_TYPE + " types");
        }
        int id = count + 1;
        T layout = factory.apply(id);
        Layout[] table = id < layouts.length ? layouts : Arrays.copyOf(layouts, 2 * id);
        table[id] = layout;
        layouts = table;
        count = id;
        return layout;
    }

    boolean isDeclared(int id) {
        Layout[] table = layouts;
        return id < table.length && table[id] != null;
    }

    static String requireName(String name, String of) {
        if (Objects.requireNonNull(name, "name").isBlank()) {
            throw new IllegalArgumentException("The name of a " + of + " must not be blank");
        }
        return name;
    }
}
