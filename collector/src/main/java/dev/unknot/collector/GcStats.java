package dev.unknot.collector;

import dev.unknot.collector.internal.Ledger;

/** What some collections did. */
public sealed interface GcStats permits Ledger.Totals {
    /** {@return how many there were} */
    long collections();

    /** {@return the tracked objects that they found dead, and that stayed dead} */
    long collected();

    /** {@return the objects that they had to leave to a legacy finalizer} */
    long uncollectable();
}
