package dev.unknot.heap.internal;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.TargetType;
import dev.unknot.heap.ValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** The types of one heap, by the id that headers carry. Id 0 marks a slot that was never used. */
public final class Types {
    // In the order of ValueType. Those up to TUPLE compare by content.
    public static final int LONG = 1;
    public static final int DOUBLE = 2;
    public static final int STRING = 3;
    public static final int BYTES = 4;
    public static final int TUPLE = 5;
    public static final int BYTE_ARRAY = 6;
    public static final int WEAK_REF = 7;
    public static final int WEAK_PROXY = 8;
    public static final int JVM_CELL = 9;
    // The hidden parts of containers.
    public static final int STORE = 10;
    public static final int ENTRY = 11;
    public static final int EPHEMERON = 12;

    public final boolean countOnly;

    // Volatile: the write in define pairs with the read in of, so a reader sees a whole copy.
    private volatile Layout[] layouts = new Layout[16];
    /** Also of the types that builders have reserved an id for. */
    private final List<String> names = new ArrayList<>(List.of("any type"));

    private volatile int hidingTypes;
    private volatile boolean hasEphemerons;

    Types(boolean countOnly) {
        this.countOnly = countOnly;
        for (ValueType type : ValueType.values()) {
            layouts[reserve(type.name())] = new BuiltInLayout(this, idOf(type), type);
        }
        for (int id = STORE; id <= EPHEMERON; id++) {
            layouts[id] = new BuiltInLayout(this, id, null);
            reserve(layouts[id].name());
        }
        for (int id = LONG; id <= EPHEMERON; id++) {
            // A tuple cannot close a cycle by itself, and a count-only heap lets no field or container hold one.
            layouts[id].settle((id == TUPLE || Weak.isWeak(id)) && !countOnly, false);
        }
    }

    static int idOf(ValueType type) {
        return switch (type) {
            case LONG -> LONG;
            case DOUBLE -> DOUBLE;
            case STRING -> STRING;
            case BYTES -> BYTES;
            case TUPLE -> TUPLE;
            case BYTE_ARRAY -> BYTE_ARRAY;
            case WEAK_REF -> WEAK_REF;
            case WEAK_PROXY -> WEAK_PROXY;
            case JVM_CELL -> JVM_CELL;
        };
    }

    public static boolean isHidden(int id) {
        return id >= STORE && id <= EPHEMERON;
    }

    /** Whether a weak-key map has ever been made. */
    public boolean hasEphemerons() {
        return hasEphemerons;
    }

    /** The layout of a live or dying object, by its second header word or its type id. */
    public Layout of(long meta) {
        return layouts[Header.type(meta)];
    }

    /** The layouts by id, of all objects that exist now. */
    public Layout[] all() {
        return layouts;
    }

    public synchronized String nameOf(int id) {
        return names.get(id);
    }

    /** How many types {@link Layout#hidesCycles}. */
    public int hidingTypes() {
        return hidingTypes;
    }

    public ObjectType.Builder objectType(String name) {
        return new LayoutBuilder(this, requireName(name, "type"));
    }

    public ArrayType arrayType(String name, int target) {
        return define(new ArrayLayout(this, reserve(requireName(name, "type")), name, target));
    }

    public ContainerType containerType(String name, ContainerLayout.Kind kind, int keys, int values) {
        if (values == EPHEMERON) {
            hasEphemerons = true;
        }
        return define(new ContainerLayout(this, reserve(requireName(name, "type")), name, kind, keys, values));
    }

    /** The id that objects of this target have, or will have. */
    public int target(TargetType target) {
        if (Objects.requireNonNull(target, "target") instanceof ValueType value) {
            return idOf(value);
        }
        if (target instanceof LayoutBuilder builder) {
            requireOwn(builder.types, builder);
            return builder.id();
        }
        Layout layout = (Layout) target;
        requireOwn(layout.types, layout);
        return layout.id;
    }

    /** Gives all objects of a type these header flags, if none exists yet and {@code record} does not throw. */
    public synchronized void addFlags(Layout layout, long flags, Runnable record) {
        requireOwn(layout.types, layout);
        if (layout.isSettledIn(this)) {
            throw new IllegalStateException("Objects of type " + layout
                    + " have been allocated. Set its finalizer and destructor before that.");
        }
        record.run();
        layout.flags |= flags;
    }

    /** Decides whether the type is tracked, if that is still open. */
    @SuppressWarnings("NonAtomicVolatileUpdate")
    public synchronized void settle(Layout layout) {
        requireOwn(layout.types, layout);
        if (layout.isSettledIn(this)) {
            return;
        }
        Reach reach = new Reach(this, layout);
        if (reach.cycle() != null) {
            layout.settle(true, true);
            return;
        }
        if (reach.unbuilt() != Layout.ANY) {
            throw new IllegalStateException("Type " + layout + " can hold " + nameOf(reach.unbuilt())
                    + ", which is not built yet. Build that first.");
        }
        // As a weak-key map's value it could lead to its own key through tracked objects, which a pass must then see.
        boolean cycles = reach.includesCycle();
        layout.settle(cycles && reach.includesWeakTarget(), cycles);
        hidingTypes += layout.hidesCycles ? 1 : 0;
    }

    public void requireOwn(Types owner, Object type) {
        if (owner != this) {
            throw new IllegalArgumentException("Type " + type + " belongs to another heap");
        }
    }

    synchronized int reserve(String name) {
        if (names.size() > Header.MAX_TYPE) {
            throw new IllegalStateException("A heap has at most " + Header.MAX_TYPE + " types, built-in ones included");
        }
        names.add(name);
        return names.size() - 1;
    }

    /** The last member of a cycle of types to be defined is the one that a count-only heap refuses. */
    synchronized <T extends Layout> T define(T layout) {
        String cycle = countOnly ? new Reach(this, layout).cycle() : null;
        if (cycle != null) {
            throw new IllegalArgumentException("A count-only heap cannot free cycles, and this could form one: " + cycle
                    + ". Name a target type for each field, so that none leads back.");
        }
        Layout[] table = layout.id < layouts.length ? layouts : Arrays.copyOf(layouts, 2 * layout.id);
        table[layout.id] = layout;
        layouts = table;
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
