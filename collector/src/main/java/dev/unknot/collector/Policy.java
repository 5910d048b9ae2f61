package dev.unknot.collector;

/** When automatic collections run. */
public enum Policy {
    /**
     * The default. The young threshold is a floor: the budget grows, up to 131,072 objects, while pauses take more than
     * about a twentieth of the time. Growth in bytes also starts a collection, so a few large cycles do not pile up.
     */
    ADAPTIVE,

    /** The thresholds exactly, as in CPython. Each tracked allocation and free then updates one shared counter. */
    CPYTHON
}
