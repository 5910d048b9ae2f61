package dev.unknot.collector;

/** How a pause makes sure that no operation is running. */
public enum Interlock {
    /** Each operation pays for a memory fence. Rests on the Java memory model alone. */
    FENCED,

    /**
     * Operations pay for no fence. A pause that finds a silent mutator forces a JVM safepoint instead. Rests on how
     * HotSpot works, and is the default on x86-64 HotSpot.
     */
    ASYMMETRIC
}
