package dev.unknot.heap.internal;

/**
 * Puts a cache line before a subclass's fields. Objects that each thread writes at every operation extend it, so that
 * two of them share no line when the JVM's collector moves them side by side.
 */
@SuppressWarnings("unused")
public abstract class Padded {
    // The int fills the gap after the JVM's header, where a subclass's field would otherwise go.
    private int p0;
    private long p1;
    private long p2;
    private long p3;
    private long p4;
    private long p5;
    private long p6;
    private long p7;
    private long p8;

    protected Padded() {}
}
