package dev.unknot.rc;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.internal.OwningHandle;

/**
 * Owns one count from the JVM's side. Any threads may use one handle at once, each with its own mutator, so what it
 * holds is always shared. A handle that is never closed keeps its object until the heap closes.
 *
 * <p>Every method but {@link #close} throws {@link IllegalStateException} once the handle is closed, and {@link
 * IllegalArgumentException} for a mutator of another heap.
 */
public sealed interface Handle extends AutoCloseable permits OwningHandle {
    /**
     * Reads the reference without a count.
     *
     * @return the reference, good until any thread sets or closes this handle
     */
    @Borrowed(from = "this")
    long peek();

    /**
     * Reads the reference and retains it, safely against a racing set or close.
     *
     * @param mutator the calling thread's
     * @return the reference
     */
    @Owned
    long get(Mutator mutator);

    /**
     * Retains a new reference, and releases the old one.
     *
     * @param mutator the calling thread's
     * @param value any reference
     */
    void set(Mutator mutator, @Borrowed long value);

    /**
     * Takes over the caller's count on a new reference, and releases the old one.
     *
     * @param mutator the calling thread's
     * @param value any reference; consumed even if the call throws
     */
    void setStolen(Mutator mutator, @Stolen long value);

    /**
     * Releases the count, once, however many threads call this. It needs no mutator. After the heap it does nothing.
     */
    @Override
    void close();
}
