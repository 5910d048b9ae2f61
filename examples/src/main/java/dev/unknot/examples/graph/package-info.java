/** {@code ./run graph}: an edge list built, rewired and collected, through the public API alone. */
@NullMarked
package dev.unknot.examples.graph;

import org.jspecify.annotations.NullMarked;
