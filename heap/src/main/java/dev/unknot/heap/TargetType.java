package dev.unknot.heap;

/**
 * What a typed field, array or container may hold: objects of one type, and always immediates. To name a type before it
 * exists, as a type that holds its own kind must, pass its builder.
 */
public sealed interface TargetType permits ManagedType, ObjectType.Builder {}
