/** {@code ./run bridge}: cycles through the JVM's heap and a managed one. It uses the public API alone. */
@NullMarked
package dev.unknot.examples.bridge;

import org.jspecify.annotations.NullMarked;
