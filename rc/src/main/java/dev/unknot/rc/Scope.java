package dev.unknot.rc;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.internal.OwningScope;

/**
 * Releases all that it was given when a {@code try} block ends, however it ends. It is for the thread of the mutator
 * that made it.
 *
 * <pre>{@code
 * try (Scope scope = m.scope()) {
 *     long name = scope.own(m.values().newString("Ada"));
 *     m.set(person, nameField, name);
 * }
 * }</pre>
 */
public sealed interface Scope extends AutoCloseable permits OwningScope {
    /**
     * Takes over a count.
     *
     * @param ref any reference; consumed even if the call throws
     * @return the same reference, good until the scope closes
     * @throws IllegalStateException if the scope is closed, or on another thread
     */
    @Borrowed(from = "this")
    long own(@Stolen long ref);

    /**
     * Takes a count of its own on a borrowed reference.
     *
     * @param ref any reference
     * @return the same reference, good until the scope closes
     * @throws IllegalStateException if the scope is closed, or on another thread
     */
    @Borrowed(from = "this")
    long keepAlive(@Borrowed long ref);

    /**
     * Releases the counts, the newest first, and all of them even if one throws. Closing twice, or after the heap, does
     * nothing.
     */
    @Override
    void close();
}
