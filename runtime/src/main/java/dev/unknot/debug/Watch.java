package dev.unknot.debug;

import dev.unknot.debug.internal.Pairing;
import dev.unknot.heap.Borrowed;
import java.util.List;

/**
 * The record of one object's retains and releases, up to 10,000. Counts have no identity, so each release is paired
 * with the open retain most like it: a field's with a field's, then by the methods that their stacks share, then the
 * latest. Its {@code toString} is the report so far.
 */
public sealed interface Watch permits Pairing {
    /** {@return the object, with no count; null until it is allocated} */
    @Borrowed
    long object();

    /** {@return the stack of each retain that has no release, oldest first; empty for one from before the watch} */
    List<List<StackTraceElement>> unmatched();
}
