package dev.unknot.heap;

import dev.unknot.heap.internal.ArrayLayout;

/** The type of arrays of references. Each array's length is fixed when it is allocated. */
public sealed interface ArrayType extends ManagedType permits ArrayLayout {
    /** The most elements in one array. No object passes 2 GiB. */
    int MAX_LENGTH = 268_000_000;
}
