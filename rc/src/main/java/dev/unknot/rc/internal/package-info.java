/**
 * The operations. Not offered to users.
 *
 * <p>A mutator is one JVM object, so that an operation follows no pointer to reach its state. Each class in its chain
 * adds one job: {@code Gate}, {@code Errands}, {@code Access}, {@code Counts}, {@code Sharing}, {@code Edges}, {@code
 * Allocation}, {@code Accessors}, {@code Disposal}, {@code BoundMutator}. Values and containers are worked by small
 * objects that a mutator makes on demand: {@code ValueOps}, and the subclasses of {@code ContainerOps}.
 *
 * <p>No user code runs inside the gate. The collector is reached only
 * through {@link dev.unknot.rc.internal.Supervisor}, and weak references and finalizers through {@link
 * dev.unknot.rc.internal.Hooks}.
 */
@NullMarked
package dev.unknot.rc.internal;

import org.jspecify.annotations.NullMarked;
