package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Stolen;

/**
 * How a death reaches the layers above. Only objects with a flag in their header come here. Each method runs inside the
 * gate, lets no pause in, and leaves user code to an {@link Errand}.
 */
public interface Hooks {
    /** The last count goes to the object's finalizer instead of reaching zero. */
    void finalizeLater(BoundMutator m, @Stolen long object);

    /**
     * For a dead object whose slot is not yet free: clears the weak references to it, or the weak reference or link
     * that it is.
     */
    void clearWeakReferences(BoundMutator m, @Borrowed long object, long address);

    /**
     * Before an object is handed out by any way but a field: keeps the JVM objects that it leads to from the JVM's
     * collector.
     *
     * @return false if one has gone, and the object therefore counts as dead
     */
    boolean reenter(@Borrowed long object);

    /** For a dead object: arranges its destructor, if it has one. */
    void destroyLater(BoundMutator m, long address);
}
