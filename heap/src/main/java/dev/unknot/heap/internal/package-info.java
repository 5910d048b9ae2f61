/**
 * Memory without policy: segments, pages, slots, headers and layouts. Not offered to users.
 *
 * <p>Nothing here knows of pauses. A caller is inside its gate, or has stopped the world; methods that need the latter
 * say so. Only {@link dev.unknot.heap.internal.Memory} touches an address.
 */
@NullMarked
package dev.unknot.heap.internal;

import org.jspecify.annotations.NullMarked;
