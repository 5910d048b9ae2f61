package dev.unknot.heap;

import dev.unknot.heap.internal.Fields;

/** A field that holds a {@code double}. */
public sealed interface DoubleField extends Field permits Fields.OfDouble {}
