/** The Maven goals. Their names and parameters are offered to users; these classes are public only for Maven. */
@NullMarked
package dev.unknot.maven;

import org.jspecify.annotations.NullMarked;
