/** References that keep nothing alive, and collections of them. Nothing here touches heap memory. */
@NullMarked
package dev.unknot.weak;

import org.jspecify.annotations.NullMarked;
