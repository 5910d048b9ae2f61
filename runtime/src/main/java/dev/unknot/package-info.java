/** Start at {@link dev.unknot.Heap}, which puts the other modules together and touches no memory itself. */
@NullMarked
package dev.unknot;

import org.jspecify.annotations.NullMarked;
