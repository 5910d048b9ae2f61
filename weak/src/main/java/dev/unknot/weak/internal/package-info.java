/**
 * The lists of weak references, and the operations on them. Not offered to users. This package enters the gate, and
 * leaves all user code to errands.
 */
@NullMarked
package dev.unknot.weak.internal;

import org.jspecify.annotations.NullMarked;
