/** The two passes over a class file, for build tools and for compilers that make classes at run time. */
@NullMarked
package dev.unknot.ownership;

import org.jspecify.annotations.NullMarked;
