/** {@code ./run stress}: a jcstress test of each concurrent protocol. These may use internal packages. */
@NullMarked
package dev.unknot.stress.protocols;

import org.jspecify.annotations.NullMarked;
