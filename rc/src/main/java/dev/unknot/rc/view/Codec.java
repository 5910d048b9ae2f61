package dev.unknot.rc.view;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Values;

/**
 * Converts between a Java type and references. Keys are looked up by encoding them, so a key's codec must give
 * references that are {@link dev.unknot.rc.Values#equal} exactly when the Java values are equal.
 *
 * @param <T> the Java type
 */
public interface Codec<T> {
    /** Strings. */
    Codec<String> STRING = new ValueCodec<>(String.class, Values::newString, Values::stringValue);

    /** Integers: immediates where they fit, and otherwise boxes. */
    Codec<Long> LONG = new ValueCodec<>(Long.class, Values::integer, Values::longValue);

    /** Boxed doubles. Unlike in Java's collections, 0.0 and -0.0 are one key. */
    Codec<Double> DOUBLE = new ValueCodec<>(Double.class, Values::newDouble, Values::doubleValue);

    /** {@return the Java type, by which a view knows that it cannot contain some object} */
    Class<T> type();

    /**
     * Makes the reference for a Java value.
     *
     * @param mutator the calling thread's
     * @param value the Java value
     * @return an object or an immediate
     */
    @Owned
    long encode(Mutator mutator, T value);

    /**
     * Makes the Java value for a reference.
     *
     * @param mutator the calling thread's
     * @param ref an element of the container
     * @return the Java value, never null
     */
    T decode(Mutator mutator, @Borrowed long ref);
}
