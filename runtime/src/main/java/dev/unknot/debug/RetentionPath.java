package dev.unknot.debug;

import dev.unknot.debug.internal.PathFinder;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ManagedType;
import java.util.List;

/** A shortest way from a count that no field explains to an object. Its {@code toString} is for people. */
public sealed interface RetentionPath permits PathFinder.Found {
    /** One object on the way. */
    sealed interface Step permits PathFinder.Hop {
        /** {@return the object, with no count} */
        @Borrowed
        long object();

        /** {@return its type} */
        ManagedType type();

        /** {@return how the step before holds it, such as {@code .next} or {@code [3]}; empty on the first} */
        String edge();
    }

    /** {@return from the object with the outside count to the one asked about; empty if only dead cycles hold that} */
    List<Step> steps();
}
