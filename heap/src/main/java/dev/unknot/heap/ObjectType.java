package dev.unknot.heap;

import dev.unknot.heap.internal.FixedLayout;
import dev.unknot.heap.internal.LayoutBuilder;

/** The type of objects with named reference and primitive fields. Look each field up once, and keep it. */
public sealed interface ObjectType extends ManagedType permits FixedLayout {
    /** The most fields in one type. */
    int MAX_FIELDS = 4000;

    /**
     * Finds a field declared with {@link Builder#ref}.
     *
     * @param name the field's name
     * @return the field
     * @throws IllegalArgumentException if the type has no such field of this kind
     */
    RefField refField(String name);

    /**
     * Finds a field declared with {@link Builder#int32}.
     *
     * @param name the field's name
     * @return the field
     * @throws IllegalArgumentException if the type has no such field of this kind
     */
    IntField intField(String name);

    /**
     * Finds a field declared with {@link Builder#int64}.
     *
     * @param name the field's name
     * @return the field
     * @throws IllegalArgumentException if the type has no such field of this kind
     */
    LongField longField(String name);

    /**
     * Finds a field declared with {@link Builder#float64}.
     *
     * @param name the field's name
     * @return the field
     * @throws IllegalArgumentException if the type has no such field of this kind
     */
    DoubleField doubleField(String name);

    /**
     * Collects the fields of a new type. Each method refuses a blank or repeated name, and a field past {@link
     * #MAX_FIELDS}, with an {@link IllegalArgumentException}. A builder is for one thread, and builds one type.
     */
    sealed interface Builder extends TargetType permits LayoutBuilder {
        /**
         * Adds a field that holds any reference, and owns a count on it.
         *
         * @param name the field's name
         * @return this builder
         */
        Builder ref(String name);

        /**
         * Adds a field that holds null, an immediate or an object of one type. A type whose fields cannot lead back to
         * it is never tracked.
         *
         * @param name the field's name
         * @param target a type of this heap, or its builder, which may be this one
         * @return this builder
         */
        Builder ref(String name, TargetType target);

        /**
         * Adds an {@code int} field.
         *
         * @param name the field's name
         * @return this builder
         */
        Builder int32(String name);

        /**
         * Adds a {@code long} field.
         *
         * @param name the field's name
         * @return this builder
         */
        Builder int64(String name);

        /**
         * Adds a {@code double} field.
         *
         * @param name the field's name
         * @return this builder
         */
        Builder float64(String name);

        /**
         * Lets objects of the type be the targets of weak references, which costs each eight bytes.
         *
         * @return this builder
         */
        Builder weaklyReferenceable();

        /**
         * Declares the type in its heap.
         *
         * @return the type
         * @throws IllegalArgumentException that names the path, if the heap is count-only and the type could form a
         *     cycle
         * @throws IllegalStateException if it is built already, or the heap has 1,048,575 types
         */
        ObjectType build();
    }
}
