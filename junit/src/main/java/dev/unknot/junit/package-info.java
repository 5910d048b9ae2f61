/** Support for users' tests. Nothing else in Unknot depends on this, or on JUnit. */
@NullMarked
package dev.unknot.junit;

import org.jspecify.annotations.NullMarked;
