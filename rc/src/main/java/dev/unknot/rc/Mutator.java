package dev.unknot.rc;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.DoubleField;
import dev.unknot.heap.IntField;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Header;
import dev.unknot.rc.internal.BoundMutator;

/**
 * One thread's way into a heap. It belongs to the thread that opened it, platform or virtual; references and the
 * objects behind them may go to any thread. An open mutator holds up nothing between calls.
 *
 * <p>Arguments are borrowed and results are owned, unless marked otherwise. Every method throws
 *
 * <ul>
 *   <li>{@link dev.unknot.heap.InvalidReferenceException} for a reference that is stale, made up, from another heap,
 *       confined to another mutator, or not of the kind or type that the call needs;
 *   <li>{@link IllegalArgumentException} for a type or field of another heap;
 *   <li>{@link IndexOutOfBoundsException} for an index outside its array;
 *   <li>{@link IllegalStateException} on another thread, or once this mutator or its heap is closed.
 * </ul>
 *
 * <p>Reference fields and elements are atomic: a load sees all that the storing thread did before the store. Primitive
 * fields are like plain Java fields, except that they never tear.
 *
 * <p>A <em>confining</em> mutator makes objects that only it may touch, which need no atomic updates and no locks. Such
 * an object becomes shared, for good and with all that it reaches, when it is offered to a shared object, given to a
 * handle or {@link #share}d, and when its mutator closes.
 */
public sealed interface Mutator extends AutoCloseable permits BoundMutator {
    /** The count of an immortal object. A count that rises this far never changes again. */
    long IMMORTAL = Header.IMMORTAL;

    /**
     * Makes an object whose fields are null or zero. May first run an automatic collection.
     *
     * @param type a type of this heap
     * @return the object, with a count of one
     * @throws dev.unknot.heap.HeapFullException if there is no room even after a full collection
     */
    @Owned
    long allocate(ObjectType type);

    /**
     * Makes an array of nulls. May first run an automatic collection.
     *
     * @param type a type of this heap
     * @param length from 0 to {@link ArrayType#MAX_LENGTH}
     * @return the array, with a count of one
     * @throws IllegalArgumentException if the length is out of range
     * @throws dev.unknot.heap.HeapFullException if there is no room even after a full collection
     */
    @Owned
    long allocate(ArrayType type, int length);

    /**
     * Makes an empty list, dict or set. May first run an automatic collection.
     *
     * @param type a type of this heap
     * @return the container, with a count of one
     * @throws dev.unknot.heap.HeapFullException if there is no room even after a full collection
     */
    @Owned
    long allocate(ContainerType type);

    /** {@return this mutator's operations on strings, bytes, boxes and tuples} */
    Values values();

    /** {@return this mutator's operations on lists} */
    Lists lists();

    /** {@return this mutator's operations on dicts} */
    Dicts dicts();

    /** {@return this mutator's operations on sets} */
    Sets sets();

    /** {@return a new, empty scope, which the caller closes} */
    Scope scope();

    /**
     * Moves the caller's count into a new handle, and shares the object.
     *
     * @param ref any reference; consumed even if the call throws
     * @return the handle, which the caller closes
     */
    Handle handle(@Stolen long ref);

    /**
     * Moves the caller's count to the heap, which releases it as it closes, and shares the object. For references that
     * a program keeps in static fields.
     *
     * @param ref any reference; consumed even if the call throws
     * @return the same reference, good until the heap closes
     */
    @Borrowed
    long constant(@Stolen long ref);

    /**
     * Ends the confinement of an object and of all that it reaches, so that it may go to another thread. Does nothing
     * to what is shared already.
     *
     * @param ref any reference
     */
    void share(@Borrowed long ref);

    /**
     * Tells whether any mutator may use a reference.
     *
     * @param ref any reference
     * @return false only for an object confined to this one
     */
    boolean isShared(@Borrowed long ref);

    /**
     * Adds a count. Does nothing to null, an immediate or an immortal object.
     *
     * @param ref any reference
     * @return the same reference, now owned
     */
    @Owned
    long retain(@Borrowed long ref);

    /**
     * Gives up a count. The last one frees the object, and all that only it kept alive, before this call returns; by
     * default their finalizers and callbacks run here too. Does nothing to null, an immediate or an immortal object.
     *
     * @param ref any reference
     */
    void release(@Stolen long ref);

    /**
     * Makes an object shared, and live until the heap closes. Threads then use it without writing to its count.
     *
     * @param object an object
     */
    void makeImmortal(@Borrowed long object);

    /**
     * Reads a count, which other threads may be changing.
     *
     * @param object an object
     * @return how many owners it has, fields included; or {@link #IMMORTAL}
     */
    long count(@Borrowed long object);

    /**
     * Tells whether a reference names a live object of this heap. For tests and diagnosis: without a count of your own,
     * the answer can be out of date at once.
     *
     * @param ref any 64 bits
     * @return false for null, an immediate, a freed object and anything made up
     */
    boolean isLive(@Borrowed long ref);

    /**
     * Finds a value's type.
     *
     * @param ref an object or an immediate
     * @return the type that it was allocated with; {@link dev.unknot.heap.ValueType#LONG} for an immediate
     */
    ManagedType typeOf(@Borrowed long ref);

    /**
     * Reads an array's length.
     *
     * @param array an array
     * @return its number of elements
     */
    int length(@Borrowed long array);

    /**
     * Loads a field and retains its value, safely against racing stores.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @return the value
     */
    @Owned
    long get(@Borrowed long holder, RefField field);

    /**
     * Loads an element and retains it, safely against racing stores.
     *
     * @param array an array
     * @param index the element's index
     * @return the element
     */
    @Owned
    long get(@Borrowed long array, int index);

    /**
     * Loads a field without a count.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @return the value, good until any thread overwrites the field or the holder dies
     */
    @Borrowed(from = "holder")
    long peek(@Borrowed long holder, RefField field);

    /**
     * Loads an element without a count.
     *
     * @param array an array
     * @param index the element's index
     * @return the element, good until any thread overwrites it or the array dies
     */
    @Borrowed(from = "array")
    long peek(@Borrowed long array, int index);

    /**
     * Retains a value, stores it in a field, and releases the old one.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @param value any reference
     */
    void set(@Borrowed long holder, RefField field, @Borrowed long value);

    /**
     * Retains a value, stores it in an element, and releases the old one.
     *
     * @param array an array
     * @param index the element's index
     * @param value any reference
     */
    void set(@Borrowed long array, int index, @Borrowed long value);

    /**
     * Moves the caller's count into a field, and releases the old value: {@code set} then {@code release}, with two
     * atomic updates fewer.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @param value any reference; consumed even if the call throws
     */
    void setStolen(@Borrowed long holder, RefField field, @Stolen long value);

    /**
     * Moves the caller's count into an element, and releases the old value.
     *
     * @param array an array
     * @param index the element's index
     * @param value any reference; consumed even if the call throws
     */
    void setStolen(@Borrowed long array, int index, @Stolen long value);

    /**
     * Retains a value and atomically exchanges it with a field's.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @param value any reference
     * @return the old value, with the count that the field had on it
     */
    @Owned
    long swap(@Borrowed long holder, RefField field, @Borrowed long value);

    /**
     * Retains a value and atomically exchanges it with an element.
     *
     * @param array an array
     * @param index the element's index
     * @param value any reference
     * @return the old element, with the count that the array had on it
     */
    @Owned
    long swap(@Borrowed long array, int index, @Borrowed long value);

    /**
     * Atomically sets a field if it holds the expected reference.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @param expected only compared, so it may be stale
     * @param value any reference
     * @return whether the field was set; if not, no count has changed
     */
    boolean compareAndSet(@Borrowed long holder, RefField field, @Borrowed long expected, @Borrowed long value);

    /**
     * Atomically sets an element if it holds the expected reference.
     *
     * @param array an array
     * @param index the element's index
     * @param expected only compared, so it may be stale
     * @param value any reference
     * @return whether the element was set; if not, no count has changed
     */
    boolean compareAndSet(@Borrowed long array, int index, @Borrowed long expected, @Borrowed long value);

    /**
     * Reads an {@code int} field.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @return its value
     */
    int getInt(@Borrowed long holder, IntField field);

    /**
     * Writes an {@code int} field.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @param value the new value
     */
    void setInt(@Borrowed long holder, IntField field, int value);

    /**
     * Reads a {@code long} field.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @return its value
     */
    long getLong(@Borrowed long holder, LongField field);

    /**
     * Writes a {@code long} field.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @param value the new value
     */
    void setLong(@Borrowed long holder, LongField field, long value);

    /**
     * Reads a {@code double} field.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @return its value
     */
    double getDouble(@Borrowed long holder, DoubleField field);

    /**
     * Writes a {@code double} field.
     *
     * @param holder an object of the field's type
     * @param field the field
     * @param value the new value
     */
    void setDouble(@Borrowed long holder, DoubleField field, double value);

    /**
     * Shares the objects confined to this mutator, and hands its pages to other threads. It releases nothing: objects
     * outlive the mutator that made them. Closing twice, or after the heap, does nothing.
     */
    @Override
    void close();
}
