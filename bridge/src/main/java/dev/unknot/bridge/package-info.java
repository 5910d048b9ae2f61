/** JVM objects and managed objects that hold each other. Nothing here touches heap memory. */
@NullMarked
package dev.unknot.bridge;

import org.jspecify.annotations.NullMarked;
