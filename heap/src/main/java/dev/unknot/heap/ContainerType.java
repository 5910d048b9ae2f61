package dev.unknot.heap;

import dev.unknot.heap.internal.ContainerLayout;

/** The type of a list, a dict or a set. */
public sealed interface ContainerType extends ManagedType permits ContainerLayout {}
