/** {@code ./run bench}: JMH benchmarks of the public API, each beside its peers. */
@NullMarked
package dev.unknot.bench;

import org.jspecify.annotations.NullMarked;
