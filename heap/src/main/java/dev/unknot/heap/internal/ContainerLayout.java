package dev.unknot.heap.internal;

import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ManagedType;
import java.util.List;

/**
 * A list, a dict or a set. Its one edge is its <em>store</em>: a hidden object that holds the contents, and that growth
 * replaces. So freeing and the cycle pass need to know nothing of containers.
 *
 * <pre>
 * offset  field   written by
 *     16  store   the lock's holder
 *     24  state   the same
 *     32  serial  the same; dicts and sets only, as are the rest
 *     40  used    the same
 *     44  first   the same
 * </pre>
 */
public final class ContainerLayout extends Layout implements ContainerType {
    public static final int STORE = 16;
    public static final int STATE = 24;
    public static final int SERIAL = 32;
    public static final int USED = 40;
    public static final int FIRST = 44;

    public final Kind kind;
    public final int bytes;
    /** The target of a dict's keys; otherwise the same as the next. */
    public final int keys;

    public final int values;

    /** The weak ones are dicts whose values are entries. */
    public enum Kind {
        LIST,
        DICT,
        SET,
        WEAK_SET,
        WEAK_VALUE_MAP,
        WEAK_KEY_MAP;

        public boolean isWeak() {
            return compareTo(SET) > 0;
        }

        public boolean hasValues() {
            return this != LIST && this != SET;
        }
    }

    ContainerLayout(Types types, int id, String name, Kind kind, int keys, int values) {
        super(
                types,
                id,
                name,
                1,
                kind.hasValues()
                        ? List.of(new Link("key", keys), new Link("value", values))
                        : List.of(new Link("element", values)));
        this.kind = kind;
        this.keys = keys;
        this.values = values;
        bytes = kind == Kind.LIST ? SERIAL : FIRST + Integer.BYTES;
    }

    @Override
    public ManagedType type() {
        return this;
    }

    /** Also for its stores, which are tracked if it is. */
    @Override
    public int binFor(long size) {
        return Bins.of(size, tracked, Bins.BUILT_IN);
    }

    @Override
    int leastBytes() {
        return bytes;
    }
}
