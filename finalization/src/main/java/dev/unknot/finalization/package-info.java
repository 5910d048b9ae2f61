/** User code that runs at an object's death, and the choice of where. Nothing here touches heap memory. */
@NullMarked
package dev.unknot.finalization;

import org.jspecify.annotations.NullMarked;
