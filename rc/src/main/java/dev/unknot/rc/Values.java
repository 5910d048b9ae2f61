package dev.unknot.rc;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.rc.internal.ValueOps;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/**
 * Making and reading the objects of each {@link dev.unknot.heap.ValueType}. It is a mutator's, for its thread alone,
 * and throws what {@link Mutator} does. Methods that make an object may first run an automatic collection, and throw
 * {@link dev.unknot.heap.HeapFullException} if there is no room.
 */
public sealed interface Values permits ValueOps {
    /** The most bytes in a string, in bytes or in a byte array. More are an {@link IllegalArgumentException}. */
    int MAX_BYTES = ArrayType.MAX_LENGTH * Long.BYTES;

    /**
     * Gives an integer its cheapest form.
     *
     * @param value any
     * @return an immediate if 63 bits hold it, else a box
     */
    default @Owned long integer(long value) {
        return value >= Refs.MIN_IMMEDIATE && value <= Refs.MAX_IMMEDIATE ? Refs.immediate(value) : newLong(value);
    }

    /**
     * Boxes an integer, even one that an immediate could hold.
     *
     * @param value any
     * @return the box
     */
    @Owned
    long newLong(long value);

    /**
     * Boxes a floating-point number.
     *
     * @param value any
     * @return the box
     */
    @Owned
    long newDouble(double value);

    /**
     * Makes a string.
     *
     * @param text the characters
     * @return the string, in UTF-8
     * @throws IllegalArgumentException if the text has an unpaired surrogate
     */
    @Owned
    long newString(String text);

    /**
     * Makes immutable bytes.
     *
     * @param source what to copy
     * @return the bytes
     */
    @Owned
    long newBytes(byte[] source);

    /**
     * Makes immutable bytes from part of a buffer.
     *
     * @param source what to copy from
     * @param index where in it to start
     * @param length how many bytes
     * @return the bytes
     */
    @Owned
    long newBytes(DirectBuffer source, int index, int length);

    /**
     * Makes a mutable array of zero bytes. Threads share its contents as they would a {@code byte[]}.
     *
     * @param length how many bytes
     * @return the byte array
     */
    @Owned
    long newByteArray(int length);

    /**
     * Makes a tuple, which retains its elements. If none is tracked, the first collection that it survives stops
     * tracking it.
     *
     * @param elements any references, null included
     * @return the tuple
     */
    @Owned
    long newTuple(@Borrowed long... elements);

    /**
     * Reads an integer.
     *
     * @param number an immediate or a boxed long
     * @return its value
     */
    long longValue(@Borrowed long number);

    /**
     * Reads a floating-point number.
     *
     * @param number a boxed double
     * @return its value
     */
    double doubleValue(@Borrowed long number);

    /**
     * Decodes a string.
     *
     * @param string a string
     * @return its characters
     */
    String stringValue(@Borrowed long string);

    /**
     * Copies all of an object's bytes.
     *
     * @param bytes a string, bytes or a byte array
     * @return a new array
     */
    byte[] bytesValue(@Borrowed long bytes);

    /**
     * Reads a length.
     *
     * @param value a string, bytes, a byte array or a tuple
     * @return its bytes; for a tuple, its elements
     */
    int length(@Borrowed long value);

    /**
     * Loads a tuple's element and retains it.
     *
     * @param tuple a tuple
     * @param index the element's index
     * @return the element
     */
    @Owned
    long get(@Borrowed long tuple, int index);

    /**
     * Loads a tuple's element without a count.
     *
     * @param tuple a tuple
     * @param index the element's index
     * @return the element, good for as long as the tuple lives
     */
    @Borrowed(from = "tuple")
    long peek(@Borrowed long tuple, int index);

    /**
     * Copies an object's bytes to a buffer.
     *
     * @param bytes a string, bytes or a byte array
     * @param offset where in it to start
     * @param target where to copy to; an expandable one grows
     * @param index where in the target to start
     * @param length how many bytes
     */
    void copyTo(@Borrowed long bytes, int offset, MutableDirectBuffer target, int index, int length);

    /**
     * Overwrites part of a byte array from a buffer.
     *
     * @param byteArray a byte array
     * @param offset where in it to start
     * @param source what to copy from
     * @param index where in the source to start
     * @param length how many bytes
     */
    void copyFrom(@Borrowed long byteArray, int offset, DirectBuffer source, int index, int length);

    /**
     * Gives an object's bytes as a buffer, with no copy. This shares the object. The segment around it then goes back
     * to the system by the JVM's collector, not at once, when it is trimmed or its heap closes.
     *
     * @param bytes a string, bytes or a byte array
     * @return the view, which the caller closes
     */
    BytesView view(@Borrowed long bytes);

    /**
     * Finds the heap's one interned string with this content, which is the argument if there was none. It is shared,
     * and is freed with its last reference like any other.
     *
     * @param string a string
     * @return the interned string, with a new count
     */
    @Owned
    long intern(@Borrowed long string);

    /**
     * Finds or makes the interned string of a text.
     *
     * @param text as for {@link #newString}
     * @return the interned string, with a new count
     */
    @Owned
    long intern(String text);

    /**
     * Compares as keys do. Numbers compare by value across kinds, so 1 equals 1.0, and 0.0 equals -0.0; NaN equals NaN.
     * Strings, bytes and tuples compare by content, each with its own kind. All else compares by identity.
     *
     * @param a any reference
     * @param b any reference
     * @return whether they are the same key
     */
    boolean equal(@Borrowed long a, @Borrowed long b);

    /**
     * Hashes as keys do. The function has a secret seed, so results differ between heaps and between runs.
     *
     * @param ref any reference
     * @return the same for references that are {@link #equal}
     */
    int hash(@Borrowed long ref);
}
