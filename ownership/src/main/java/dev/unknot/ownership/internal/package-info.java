/**
 * {@link dev.unknot.ownership.internal.Flow} turns a method into steps and single-assignment values. The placer and the
 * checker both read that. Nothing here loads a class, or depends on the rest of Unknot but by name.
 */
@NullMarked
package dev.unknot.ownership.internal;

import org.jspecify.annotations.NullMarked;
