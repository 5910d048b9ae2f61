package dev.unknot.weak;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;
import dev.unknot.weak.internal.WeakOps;

/**
 * One heap's weak references. Any thread may call this with a mutator of its own, and each method throws what {@link
 * Mutator} does.
 *
 * <p>A target must be of a type declared {@link dev.unknot.heap.ObjectType.Builder#weaklyReferenceable}. A weak
 * reference is itself a counted object. Making one shares it, its target and its context.
 */
public sealed interface WeakRefs permits WeakOps {
    /**
     * Gives the target's one weak reference that has no callback, made if there is none.
     *
     * @param mutator the calling thread's
     * @param target an object
     * @return the weak reference
     */
    @Owned
    long newRef(Mutator mutator, @Borrowed long target);

    /**
     * Makes a weak reference with a callback. A target's callbacks run newest first.
     *
     * @param mutator the calling thread's
     * @param target an object
     * @param callback what to run at its death
     * @param context any reference, which the weak reference holds as a field would, so that cycles through it are
     *     collected. In a count-only heap, only null or an immediate.
     * @return the weak reference
     */
    @Owned
    long newRef(Mutator mutator, @Borrowed long target, WeakCallback callback, @Borrowed long context);

    /**
     * Gives the target's one proxy that has no callback, made if there is none. A proxy is a weak reference that a
     * mutator's loads and stores of fields accept in its target's place. Once that is dead they throw {@link
     * dev.unknot.heap.InvalidReferenceException}.
     *
     * @param mutator the calling thread's
     * @param target an object
     * @return the proxy
     */
    @Owned
    long newProxy(Mutator mutator, @Borrowed long target);

    /**
     * Makes a proxy with a callback.
     *
     * @param mutator the calling thread's
     * @param target an object
     * @param callback what to run at its death
     * @param context as for a weak reference
     * @return the proxy
     */
    @Owned
    long newProxy(Mutator mutator, @Borrowed long target, WeakCallback callback, @Borrowed long context);

    /**
     * Follows a weak reference or a proxy, with no lock.
     *
     * @param mutator the calling thread's
     * @param weak a weak reference or a proxy
     * @return its target; or null, and then always null
     */
    @Owned
    long follow(Mutator mutator, @Borrowed long weak);

    /**
     * Lists the weak references and proxies to an object.
     *
     * @param mutator the calling thread's
     * @param target an object of any type
     * @return those without a callback, then the rest from the newest; each with a count that the caller must release
     */
    @Owned
    long[] refsTo(Mutator mutator, @Borrowed long target);

    /**
     * Arranges an action for an object's death. Unlike a callback, it needs nothing kept alive by the caller.
     *
     * @param mutator the calling thread's
     * @param target an object
     * @param action what to do
     * @param context any reference, kept alive until then; if it leads to the target, that never dies
     * @return the means to run or cancel it early
     */
    Cleanup onDeath(Mutator mutator, @Borrowed long target, Cleanup.Action action, @Borrowed long context);
}
