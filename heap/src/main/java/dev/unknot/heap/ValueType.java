package dev.unknot.heap;

/** The built-in types. Those up to {@link #TUPLE} are immutable, and compare by content as keys. */
public enum ValueType implements ManagedType {
    /** An integer: a boxed {@code long}, or an immediate. */
    LONG,
    /** A boxed {@code double}. */
    DOUBLE,
    /** Text, stored as UTF-8. */
    STRING,
    /** Bytes that never change. */
    BYTES,
    /** A sequence of references that never changes. */
    TUPLE,
    /** Bytes that may be overwritten. As a key it compares by identity. */
    BYTE_ARRAY,
    /** A weak reference. */
    WEAK_REF,
    /** A weak reference that stands in for its target in loads and stores. */
    WEAK_PROXY,
    /** What keeps a JVM object alive, and stands for it in fields and containers. */
    JVM_CELL
}
