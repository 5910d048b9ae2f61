package dev.unknot.heap;

import dev.unknot.heap.internal.Fields;

/** A field that holds a {@code long}. */
public sealed interface LongField extends Field permits Fields.OfLong {}
