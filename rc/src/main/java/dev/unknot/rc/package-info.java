/** How a thread works with objects: {@link dev.unknot.rc.Mutator}. */
@NullMarked
package dev.unknot.rc;

import org.jspecify.annotations.NullMarked;
