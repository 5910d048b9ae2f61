/**
 * The tables of links, and the mirror that lets the JVM see cycles through both heaps. Not offered to users. The tables
 * change only inside the gate, together with the counts that they describe, so a pause always finds the two in step.
 */
@NullMarked
package dev.unknot.bridge.internal;

import org.jspecify.annotations.NullMarked;
