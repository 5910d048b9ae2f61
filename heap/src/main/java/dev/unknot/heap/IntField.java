package dev.unknot.heap;

import dev.unknot.heap.internal.Fields;

/** A field that holds an {@code int}. */
public sealed interface IntField extends Field permits Fields.OfInt {}
