package dev.unknot.heap;

/** A field of an {@link ObjectType}. It works only on objects of that type. */
public sealed interface Field permits RefField, IntField, LongField, DoubleField {
    /** {@return the declared name} */
    String name();

    /** {@return the type that declares this field} */
    ObjectType owner();
}
