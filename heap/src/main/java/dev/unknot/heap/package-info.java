/**
 * The vocabulary of a heap: references, declared types, their fields, and the ownership annotations. Nothing here
 * touches heap memory.
 */
@NullMarked
package dev.unknot.heap;

import org.jspecify.annotations.NullMarked;
