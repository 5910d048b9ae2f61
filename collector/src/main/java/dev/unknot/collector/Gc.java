package dev.unknot.collector;

import dev.unknot.collector.internal.GcControl;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import java.util.Set;

/**
 * The cycle collector of one heap. Any thread may call it, with or without a mutator. Once the heap is closed, methods
 * that need its objects throw {@link IllegalStateException}.
 *
 * <p>Objects that could be part of a cycle are <em>tracked</em>. They start in generation 0, and each collection that
 * they survive moves them past the generations that it covered, up to generation 2. A method that takes a generation
 * throws {@link IllegalArgumentException} for any other number.
 */
public sealed interface Gc permits GcControl {
    /**
     * Collects every generation.
     *
     * @return the number of tracked objects found dead
     */
    long collect();

    /**
     * Frees the cycles within generations 0 to {@code generation}, whether or not automatic collection is enabled.
     * Garbage that was in them at the call is gone at the return, even if another thread's collection found it, unless
     * it waits for a finalizer: one that is queued, or an ordered one past the 64th of its cycle. A cycle that hangs
     * from a dead, untracked object is sure to go only with generation 2.
     *
     * @param generation 0, 1 or 2
     * @return the number of tracked objects found dead, without those that only died with them or that a finalizer
     *     revived, and with those left to a legacy finalizer. Objects whose standard finalizers are queued count as
     *     dead.
     */
    long collect(int generation);

    /** Turns automatic collection on, as it is in a new heap. */
    void enable();

    /** Turns automatic collection off. A full heap still collects before it refuses an allocation. */
    void disable();

    /** {@return whether automatic collection is on} */
    boolean isEnabled();

    /**
     * Reads a threshold. They start at 700, 10 and 10.
     *
     * @param generation 0, 1 or 2
     * @return the {@link #count} above which the generation is due
     */
    int threshold(int generation);

    /**
     * Sets the thresholds.
     *
     * @param young for generation 0; zero stops automatic collection
     * @param middle for generation 1
     * @param old for generation 2, which also waits until it has grown by a quarter
     * @throws IllegalArgumentException if one is negative
     */
    void setThresholds(int young, int middle, int old);

    /**
     * Reads the progress towards a threshold.
     *
     * @param generation 0, 1 or 2
     * @return for 0, tracked objects allocated less those freed since the last collection; otherwise the collections of
     *     the generation below since this one's last
     */
    long count(int generation);

    /** Moves every tracked object to the permanent generation, which no collection looks at. Counts still free them. */
    void freeze();

    /** Moves the permanent generation to generation 2. */
    void unfreeze();

    /** {@return the number of objects in the permanent generation} */
    long freezeCount();

    /**
     * Lists a generation, in a pause. The list includes garbage that no collection has found yet. It omits confined
     * objects, but for those of the calling thread's newest open mutator.
     *
     * @param generation 0, 1 or 2
     * @return its objects in no particular order, each with a count that the caller must release
     */
    @Owned
    long[] objects(int generation);

    /**
     * Tells whether collections look at an object.
     *
     * @param ref any reference that the calling thread's newest open mutator may use
     * @return false for null, an immediate, an object whose type cannot lead back to itself, and a tuple found to hold
     *     nothing tracked
     */
    boolean isTracked(@Borrowed long ref);

    /**
     * Tells whether an object's finalizer has started, so that it never will again.
     *
     * @param ref any reference that the calling thread's newest open mutator may use
     * @return false for null and an immediate
     */
    boolean isFinalized(@Borrowed long ref);

    /**
     * Lists generations 0 to 2, as {@link #objects(int)} does one.
     *
     * @return their objects, each with a count that the caller must release
     */
    @Owned
    long[] objects();

    /**
     * Finds the objects that hold an object, tracked or not, in a pause as long as a full collection. It omits confined
     * objects as {@link #objects(int)} does, and trash that waits for a standard finalizer.
     *
     * @param object an object
     * @return each holder once, with a count that the caller must release
     */
    @Owned
    long[] referrers(@Borrowed long object);

    /**
     * Finds the objects that an object holds, in a short pause. A weak reference holds only its context.
     *
     * @param object an object
     * @return each once for every slot that holds it, with a count that the caller must release
     */
    @Owned
    long[] referents(@Borrowed long object);

    /**
     * Reads the garbage list: dead objects with a legacy finalizer, and whatever {@link GcDebug#SAVE_ALL} saved. The
     * list keeps them alive. To free them, break their cycles and clear it.
     *
     * @return its objects, oldest first, each with a count that the caller must release
     */
    @Owned
    long[] garbage();

    /** Empties the garbage list, and releases its counts. */
    void clearGarbage();

    /**
     * Reads the totals of one generation's collections.
     *
     * @param generation 0, 1 or 2
     * @return those of the collections that went that far and no further
     */
    GcStats stats(int generation);

    /**
     * Adds a listener to later collections, after any others.
     *
     * @param listener the listener
     */
    void addListener(GcListener listener);

    /**
     * Removes a listener from later collections.
     *
     * @param listener the listener
     * @return whether it was there
     */
    boolean removeListener(GcListener listener);

    /** {@return the debug flags, of which a new heap has none} */
    Set<GcDebug> debugFlags();

    /**
     * Replaces the debug flags.
     *
     * @param flags those for later collections
     */
    void setDebugFlags(Set<GcDebug> flags);
}
