package dev.unknot.heap;

/** The type of an object. A type belongs to the heap that declared it, is immutable, and is compared by identity. */
public sealed interface ManagedType permits ObjectType, ArrayType {
    /** {@return the declared name, which is for messages and need not be unique} */
    String name();
}
