package dev.unknot.heap.internal;

import dev.unknot.heap.Refs;

/**
 * What the runtime knows of a type. An object's references lie in one run of slots right after its header, its
 * <em>edges</em>, so one loop traverses every type, and can start before it knows which.
 */
public abstract sealed class Layout permits FixedLayout, ArrayLayout {
    /** In place of a number of edges: the object's length gives it. */
    static final int BY_LENGTH = -1;

    public final Types types;
    public final int id;
    public final boolean tracked;
    /** The second header word of a new object. */
    public final long meta;

    private final String name;
    private final int edges;

    Layout(Types types, int id, String name, int edges) {
        this.types = types;
        this.id = id;
        this.name = name;
        this.edges = edges;
        this.tracked = edges != 0;
        this.meta = Header.withAge(id, tracked ? Header.YOUNG : Header.UNTRACKED);
    }

    public final String name() {
        return name;
    }

    public static long firstEdge(long address) {
        return address + Header.BYTES;
    }

    /** The address just past the last edge. */
    public final long edgesEnd(long address) {
        return edges == BY_LENGTH
                ? ArrayLayout.element(address, ArrayLayout.length(address))
                : firstEdge(address) + (long) edges * Long.BYTES;
    }

    /** How many of the object's edges are neither null nor immediate. */
    public final int objectsHeld(long address) {
        int objects = 0;
        for (long edge = firstEdge(address), end = edgesEnd(address); edge != end; edge += Long.BYTES) {
            objects += Refs.isObject(Memory.getLong(edge)) ? 1 : 0;
        }
        return objects;
    }

    /** A quick test that lets most small objects die without a loop. */
    public final boolean mayHoldObjects(long address) {
        return edges != 0
                && (edges == BY_LENGTH
                        || edges > 2
                        || Refs.isObject(Memory.getLong(firstEdge(address)))
                        || (edges == 2 && Refs.isObject(Memory.getLong(firstEdge(address) + Long.BYTES))));
    }

    @Override
    public final String toString() {
        return name;
    }
}
