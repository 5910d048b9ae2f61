/** Finding leaks and wrong counts: reports, retention paths, watches and drawings. Nothing here touches heap memory. */
@NullMarked
package dev.unknot.debug;

import org.jspecify.annotations.NullMarked;
