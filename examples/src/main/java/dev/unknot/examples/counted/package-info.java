/** An interpreter whose retains and releases the build places. */
@NullMarked
package dev.unknot.examples.counted;

import org.jspecify.annotations.NullMarked;
