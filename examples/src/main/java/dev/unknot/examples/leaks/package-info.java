/** {@code ./run leaks}: two counting mistakes, and how a debug heap shows them. It uses the public API alone. */
@NullMarked
package dev.unknot.examples.leaks;

import org.jspecify.annotations.NullMarked;
