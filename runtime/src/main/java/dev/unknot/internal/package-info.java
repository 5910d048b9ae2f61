/** A heap's ties to the JVM's monitoring: JFR, JMX and logging. Not offered to users, and touches no heap memory. */
@NullMarked
package dev.unknot.internal;

import org.jspecify.annotations.NullMarked;
