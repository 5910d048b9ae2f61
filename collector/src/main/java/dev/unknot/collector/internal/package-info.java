/**
 * The pause and all that happens in one. Not offered to users.
 *
 * <p>Locks are taken in this order, and the first two never inside the gate: the collector's, the world's, the page
 * pool's, the segments'.
 */
@NullMarked
package dev.unknot.collector.internal;

import org.jspecify.annotations.NullMarked;
