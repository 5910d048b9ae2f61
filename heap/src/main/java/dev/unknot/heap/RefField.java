package dev.unknot.heap;

import dev.unknot.heap.internal.Fields;

/** A field that holds a reference. */
public sealed interface RefField extends Field permits Fields.OfRef {}
