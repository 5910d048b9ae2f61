/**
 * Java's collection interfaces over off-heap containers. The views use containers' operations from outside the gate,
 * and touch no memory.
 */
@NullMarked
package dev.unknot.rc.view;

import org.jspecify.annotations.NullMarked;
