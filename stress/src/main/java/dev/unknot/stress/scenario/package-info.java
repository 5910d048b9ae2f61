/** {@code ./run scenario}: scripted programs with CPython's outcomes, run through the public API alone. */
@NullMarked
package dev.unknot.stress.scenario;

import org.jspecify.annotations.NullMarked;
