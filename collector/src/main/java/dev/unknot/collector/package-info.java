/** Control of the cycle collector: {@link dev.unknot.collector.Gc}, and the choices that a heap is built with. */
@NullMarked
package dev.unknot.collector;

import org.jspecify.annotations.NullMarked;
