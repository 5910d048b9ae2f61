package dev.unknot.bridge.internal;

import dev.unknot.bridge.Wrapper;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.BoundMutator;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import org.jspecify.annotations.Nullable;

/** The wrapper that users hold. The heap holds only its {@link Claim}. */
public final class LinkedWrapper implements Wrapper {
    final Claim claim;
    /** The JVM objects that its object leads to. Set in a pause, and read and cleared inside the gate. */
    Mirror.@Nullable Node mirror;

    private final Links links;

    LinkedWrapper(Links links, @Stolen long object, ReferenceQueue<LinkedWrapper> unreachable) {
        this.links = links;
        claim = new Claim(this, object, unreachable);
    }

    @Override
    public @Owned long get(Mutator mutator) {
        BoundMutator m = links.own(mutator);
        m.enter();
        try {
            restoreTargets();
            boolean retained = !claim.isReleased() && m.tryAddCount(claim.object);
            // As for a field: only a count taken while the claim stood is sure to be on this object. jcstress:
            // WrapperReleasesOnce.
            if (claim.isReleased()) {
                m.dropStrayCount(retained ? claim.object : Refs.NULL);
                throw new IllegalStateException("This wrapper is closed");
            }
            return retained ? claim.object : m.addCount(claim.object);
        } finally {
            // Compiled code may otherwise let go of this wrapper as soon as it has read the claim.
            Reference.reachabilityFence(this);
            m.leave();
        }
    }

    @Override
    public void close() {
        links.close(this);
    }

    @Override
    public String toString() {
        return "Wrapper[" + (claim.isReleased() ? "closed" : Refs.toString(claim.object)) + "]";
    }

    /** Inside the gate. */
    void restoreTargets() {
        Mirror.Node node = mirror;
        if (node != null) {
            node.restore(true);
            // Pairs with the fence below: a thread that finds no mirror must find its targets restored.
            VarHandle.releaseFence();
            mirror = null;
        }
        VarHandle.acquireFence();
    }
}
