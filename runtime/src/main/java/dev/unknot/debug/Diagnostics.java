package dev.unknot.debug;

import dev.unknot.debug.internal.Inspector;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import java.util.List;

/**
 * Ways to look into a heap, from any thread. All but the watches work in every heap, and a debug heap adds source
 * lines. Most take a pause and JVM memory in proportion to the heap. A count that another thread has for a moment shows
 * as an outside one. Each throws {@link IllegalStateException} once the heap is closed.
 */
public sealed interface Diagnostics permits Inspector {
    /** {@return whether this is a debug heap} */
    boolean isDebug();

    /**
     * Collects cycles, then finds what outside counts keep alive. Open handles and scopes are such counts.
     *
     * @return the report
     */
    LeakReport leaks();

    /**
     * Finds why an object is alive.
     *
     * @param object an object; if the caller owns a count on it, that is the answer
     * @return the path
     */
    RetentionPath whyAlive(@Borrowed long object);

    /** {@return the live objects by type, from the one with most bytes} */
    List<TypeUsage> histogram();

    /** {@return the sum of all objects' counts, without the immortal; balanced code leaves it as it was} */
    long totalCount();

    /**
     * Lists every live object, tracked or not. It omits confined objects as {@link dev.unknot.collector.Gc#objects}
     * does.
     *
     * @return the objects, each with a count that the caller must release
     */
    @Owned
    long[] objects();

    /**
     * Starts to record an object's retains and releases, and shares it.
     *
     * @param object an object
     * @return the record, which goes on growing
     * @throws IllegalStateException unless this is a debug heap
     */
    Watch watch(@Borrowed long object);

    /**
     * Does the same for an object that is still to come, in a run that repeats.
     *
     * @param number its place among the heap's allocations, from 1, as a leak report or an error gives it
     * @return the record, which goes on growing
     * @throws IllegalArgumentException if that allocation is past
     * @throws IllegalStateException unless this is a debug heap
     */
    Watch watchAllocation(long number);

    /**
     * Draws an object's holders and what it holds, up to 100 objects.
     *
     * @param object an object
     * @param distance how many edges away to go, in either direction
     * @return Graphviz source
     * @throws IllegalArgumentException if the distance is negative
     */
    String neighbourhoodDot(@Borrowed long object, int distance);

    /**
     * Draws the cycles that the next full collection would free, and what hangs from them, up to 100 objects.
     *
     * @return Graphviz source
     */
    String deadCyclesDot();
}
