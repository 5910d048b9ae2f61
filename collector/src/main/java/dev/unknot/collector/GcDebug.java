package dev.unknot.collector;

import java.util.Set;

/** Aids to finding out what collections do. Messages go to the {@link System.Logger} "dev.unknot.gc", as INFO. */
public enum GcDebug {
    /** Logs each collection's result and time. */
    STATS,
    /** Logs each object found dead. */
    COLLECTABLE,
    /** Logs each object left to a legacy finalizer. */
    UNCOLLECTABLE,
    /** Puts what would be freed on the garbage list instead, once its finalizers have run. */
    SAVE_ALL;

    /** For a program that should make no cycles: all but {@link #STATS}. */
    public static final Set<GcDebug> LEAK = Set.of(COLLECTABLE, UNCOLLECTABLE, SAVE_ALL);
}
