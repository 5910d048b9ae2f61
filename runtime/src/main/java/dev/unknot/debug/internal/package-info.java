/**
 * The walks behind the diagnostics. Not offered to users. They read the heap with the world stopped, borrow the trial
 * counts, and clear them before the pause ends.
 */
@NullMarked
package dev.unknot.debug.internal;

import org.jspecify.annotations.NullMarked;
