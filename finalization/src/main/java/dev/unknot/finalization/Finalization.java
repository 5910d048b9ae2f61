package dev.unknot.finalization;

import dev.unknot.finalization.internal.Finalizers;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.rc.Mutator;
import java.time.Duration;

/** One heap's finalizers and destructors, and the delivery of all its user code. Any thread may call it. */
public sealed interface Finalization permits Finalizers {
    /**
     * Gives every object of a type a {@link Finalizer.Kind#STANDARD} finalizer.
     *
     * @param type a declared type
     * @param finalizer the finalizer
     * @throws IllegalStateException if the type has one, or has been allocated
     */
    default void setFinalizer(ManagedType type, Finalizer finalizer) {
        setFinalizer(type, Finalizer.Kind.STANDARD, finalizer);
    }

    /**
     * Gives every object of a type a finalizer.
     *
     * @param type a declared type
     * @param kind its behaviour in cycles
     * @param finalizer the finalizer
     * @throws IllegalStateException if the type has one, or has been allocated
     */
    void setFinalizer(ManagedType type, Finalizer.Kind kind, Finalizer finalizer);

    /**
     * Gives every object of a type a destructor.
     *
     * @param type the type
     * @param destructor the destructor
     * @throws IllegalStateException if the type has one, or has been allocated
     */
    void setDestructor(ObjectType type, Destructor destructor);

    /**
     * Gives one object a finalizer. The heap holds that as a JVM object, so it must not hold a handle on its object.
     *
     * @param mutator the calling thread's
     * @param object an object of a declared type
     * @param kind its behaviour in cycles
     * @param finalizer the finalizer
     * @throws IllegalStateException if the object has a finalizer, or has had one run
     */
    void register(Mutator mutator, @Borrowed long object, Finalizer.Kind kind, Finalizer finalizer);

    /**
     * Gives one object a {@link Finalizer.Kind#STANDARD} finalizer.
     *
     * @param mutator the calling thread's
     * @param object as for the other {@code register}
     * @param finalizer what to run
     */
    default void register(Mutator mutator, @Borrowed long object, Finalizer finalizer) {
        register(mutator, object, Finalizer.Kind.STANDARD, finalizer);
    }

    /**
     * Takes an object's finalizer away, its type's too, unless that has started.
     *
     * @param mutator the calling thread's
     * @param object an object
     * @return whether it had one
     */
    boolean cancel(Mutator mutator, @Borrowed long object);

    /**
     * Makes a finalizer queue.
     *
     * @param trigger runs after each arrival, where a finalizer would
     * @return the empty queue
     */
    FinalizerQueue newQueue(Runnable trigger);

    /**
     * Runs on the calling thread what had been queued for {@link Delivery#MANUAL} delivery before this call.
     *
     * @return how much of the backlog it ran
     */
    long drain();

    /**
     * Waits for the delivery thread to finish all that it had been given before this call.
     *
     * @param timeout how long at most
     * @return whether it has; false at once on the delivery thread itself
     * @throws InterruptedException if the thread is interrupted
     */
    boolean awaitDelivery(Duration timeout) throws InterruptedException;
}
