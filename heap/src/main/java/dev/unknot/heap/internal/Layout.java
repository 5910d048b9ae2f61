package dev.unknot.heap.internal;

import dev.unknot.heap.Refs;

/**
 * What the runtime knows of a type. An object's references lie in one run of slots, its <em>edges</em>, so one loop
 * traverses every type.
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
    private final int firstEdge;
    private final int edges;

    Layout(Types types, int id, String name, int firstEdge, int edges) {
        this.types = types;
        this.id = id;
        this.name = name;
        this.firstEdge = firstEdge;
        this.edges = edges;
        this.tracked = edges != 0;
        this.meta = Header.withAge(id, tracked ? Header.YOUNG : Header.UNTRACKED);
    }

    public final String name() {
        return name;
    }

    public final long firstEdge(long address) {
        return address + firstEdge;
    }

    /** The address just past the last edge. */
    public final long edgesEnd(long address) {
        long count = edges == BY_LENGTH ? ArrayLayout.length(address) : edges;
        return address + firstEdge + count * Long.BYTES;
    }

    /** A quick test that lets most small objects die without a loop. */
    public final boolean mayHoldObjects(long address) {
        return edges != 0
                && (edges == BY_LENGTH
                        || edges > 2
                        || Refs.isObject(Memory.getLong(address + firstEdge))
                        || (edges == 2 && Refs.isObject(Memory.getLong(address + firstEdge + Long.BYTES))));
    }

    @Override
    public final String toString() {
        return name;
    }
}
