package dev.unknot.debug;

import dev.unknot.debug.internal.Inspector;
import dev.unknot.heap.ManagedType;

/** One line of a heap's histogram. */
public sealed interface TypeUsage permits Inspector.Usage {
    /** {@return the type} */
    ManagedType type();

    /** {@return its objects not yet freed} */
    long objects();

    /** {@return their bytes, with the room for containers' contents} */
    long bytes();
}
