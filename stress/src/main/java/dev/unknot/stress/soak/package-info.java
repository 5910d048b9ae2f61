/** {@code ./run soak}: random operations on a shared graph, through the public API alone. */
@NullMarked
package dev.unknot.stress.soak;

import org.jspecify.annotations.NullMarked;
