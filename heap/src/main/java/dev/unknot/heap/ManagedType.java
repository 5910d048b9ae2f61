package dev.unknot.heap;

/**
 * The type of an object. Types are immutable and compared by identity. A declared one belongs to the heap that declared
 * it; a {@link ValueType} is the same in all heaps.
 */
public sealed interface ManagedType extends TargetType permits ObjectType, ArrayType, ContainerType, ValueType {
    /** {@return the declared name, which is for messages and need not be unique} */
    String name();
}
