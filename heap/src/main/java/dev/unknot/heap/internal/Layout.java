package dev.unknot.heap.internal;

import dev.unknot.heap.ManagedType;
import dev.unknot.heap.Refs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the runtime knows of a type. An object's references lie in one run of slots right after its header, its
 * <em>edges</em>, so one loop traverses every type, and can start before it knows which.
 *
 * <p>Whether a type is tracked can depend on types declared after it, so that is <em>settled</em> at its first
 * allocation.
 */
public abstract sealed class Layout permits FixedLayout, ArrayLayout, ContainerLayout, BuiltInLayout {
    /** In place of a target's type id: anything. */
    public static final int ANY = 0;
    /** In place of a number of edges: the object's length gives it. */
    static final int BY_LENGTH = -1;

    public final Types types;
    public final int id;

    /** The offset of the word that starts an object's list of {@link Weak} references; zero if it can have none. */
    public int weakList;

    // Written before settledIn, and never after.
    long flags;
    public boolean tracked;
    /** Whether its objects count towards the young threshold, and in a collection's result. */
    public boolean counted;
    /** Untracked, but able to hold a cycle, which a pass then takes for live. */
    public boolean hidesCycles;
    /** The second header word of a new object. */
    public long meta;
    /** Where objects of a fixed size go. */
    public int bin;

    /** Volatile: the write in settle pairs with the read in isSettledIn, so an allocator sees the fields above. */
    private volatile @Nullable Types settledIn;

    /** The same, unless its objects are {@link #isNumbered}: one test covers both reasons for a slow allocation. */
    private volatile @Nullable Types plainIn;

    final List<Link> links;
    private final String name;
    private final int edges;

    /** One way in which objects of a type hold others. */
    record Link(String label, int target) {}

    Layout(Types types, int id, String name, int edges, List<Link> links) {
        this.types = types;
        this.id = id;
        this.name = name;
        this.edges = edges;
        this.links = links;
    }

    public final String name() {
        return name;
    }

    /** The type as users know it. */
    public abstract ManagedType type();

    /** The bin for an object of this size. */
    public abstract int binFor(long bytes);

    /** The size of each object, or of the smallest. */
    abstract int leastBytes();

    public final boolean isSettledIn(Types heap) {
        return settledIn == heap;
    }

    public final boolean isPlainIn(Types heap) {
        return plainIn == heap;
    }

    /** A type with a finalizer keeps a serial number in the last word of each slot, to order the finalizers by. */
    public final boolean isNumbered() {
        return (flags & Header.FINALIZABLE) != 0;
    }

    final void settle(boolean isTracked, boolean reachesCycles) {
        tracked = isTracked;
        counted = isTracked && id != Types.STORE;
        hidesCycles = !isTracked && reachesCycles;
        meta = Header.withAge(id | flags, isTracked ? Header.YOUNG : Header.UNTRACKED);
        bin = binFor(leastBytes());
        settledIn = types;
        plainIn = isNumbered() ? null : types;
    }

    public static long firstEdge(long address) {
        return address + Header.BYTES;
    }

    /** The address just past the last edge. */
    public final long edgesEnd(long address) {
        return edges == BY_LENGTH
                ? Sized.element(address, Sized.length(address))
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
