/** {@code ./run cache}: weak references and finalizers at work, through the public API alone. */
@NullMarked
package dev.unknot.examples.cache;

import org.jspecify.annotations.NullMarked;
