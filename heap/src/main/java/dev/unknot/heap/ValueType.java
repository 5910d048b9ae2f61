package dev.unknot.heap;

/** The built-in types. All but {@link #BYTE_ARRAY} are immutable, and compare by content as keys. */
public enum ValueType implements ManagedType {
    /** A boxed {@code long}. */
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
    BYTE_ARRAY
}
