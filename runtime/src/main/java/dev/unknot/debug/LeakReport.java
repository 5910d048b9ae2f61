package dev.unknot.debug;

import dev.unknot.debug.internal.LeakFinder;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ManagedType;
import java.util.List;

/**
 * The objects that have counts which no field explains. Constants, immortal objects, the garbage list and pending
 * cleanups count as explained. Its {@code toString} is for people.
 */
public sealed interface LeakReport permits LeakFinder.Report {
    /** The leaked objects of one type from one place. */
    sealed interface Leak permits LeakFinder.Group {
        /** {@return their type} */
        ManagedType type();

        /** {@return the stack that allocated them, from the caller outwards; empty if the heap did not record it} */
        List<StackTraceElement> site();

        /** {@return how many there are} */
        long objects();

        /** {@return their unexplained counts, in all} */
        long counts();

        /** {@return the bytes that releasing each alone would free, its own included, added up} */
        long keptBytes();

        /** {@return the one that keeps most, with no count} */
        @Borrowed
        long largest();

        /** {@return that one's number for {@link Diagnostics#watchAllocation}; 0 outside a debug heap} */
        long allocation();
    }

    /** {@return the groups, from the one that keeps most; empty if nothing leaks} */
    List<Leak> leaks();

    /** {@return the bytes that only leaks keep alive, but no one of them alone} */
    long jointlyKeptBytes();

    /** {@return the bytes that JVM wrappers keep alive, which are no leak, for the JVM releases those} */
    long wrappedBytes();
}
