/** No code of its own: the tests here use the other modules' jars as users get them. */
@NullMarked
package dev.unknot.ship;

import org.jspecify.annotations.NullMarked;
