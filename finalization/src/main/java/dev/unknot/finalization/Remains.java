package dev.unknot.finalization;

import dev.unknot.finalization.internal.Destruction;
import dev.unknot.heap.DoubleField;
import dev.unknot.heap.IntField;
import dev.unknot.heap.LongField;

/**
 * A copy of a freed object's primitive fields, which may be kept. A field of another type is an {@link
 * IllegalArgumentException}.
 */
public sealed interface Remains permits Destruction {
    /**
     * Reads an {@code int} field.
     *
     * @param field the field
     * @return its last value
     */
    int getInt(IntField field);

    /**
     * Reads a {@code long} field.
     *
     * @param field the field
     * @return its last value
     */
    long getLong(LongField field);

    /**
     * Reads a {@code double} field.
     *
     * @param field the field
     * @return its last value
     */
    double getDouble(DoubleField field);
}
