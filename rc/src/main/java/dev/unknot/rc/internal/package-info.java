/**
 * The operations. Not offered to users.
 *
 * <p>A mutator is one JVM object, so that an operation follows no pointer to reach its state. Each class in its chain
 * adds one job: {@code Gate}, {@code Access}, {@code Counts}, {@code Sharing}, {@code Edges}, {@code Allocation},
 * {@code Accessors}, {@code BoundMutator}. Values and containers are worked by small objects that a mutator makes on
 * demand: {@code ValueOps}, and the subclasses of {@code ContainerOps}.
 *
 * <p>Every way into the gate starts in this package, and no user code runs inside it. The collector is reached only
 * through {@link dev.unknot.rc.internal.Supervisor}.
 */
@NullMarked
package dev.unknot.rc.internal;

import org.jspecify.annotations.NullMarked;
