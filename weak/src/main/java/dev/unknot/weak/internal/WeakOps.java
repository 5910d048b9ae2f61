package dev.unknot.weak.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.weak.Cleanup;
import dev.unknot.weak.WeakCallback;
import dev.unknot.weak.WeakRefs;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Making and following weak references, proxies and entries. */
public final class WeakOps implements WeakRefs {
    public final WeakLists lists = new WeakLists();
    public final Cleanups cleanups = new Cleanups(this);

    private final Types types;

    public WeakOps(Types types) {
        this.types = types;
    }

    @Override
    public @Owned long newRef(Mutator mutator, @Borrowed long target) {
        return shared(own(mutator), Types.WEAK_REF, target);
    }

    @Override
    public @Owned long newRef(Mutator mutator, @Borrowed long target, WeakCallback callback, @Borrowed long context) {
        return withCallback(own(mutator), Types.WEAK_REF, target, callback, context);
    }

    @Override
    public @Owned long newProxy(Mutator mutator, @Borrowed long target) {
        return shared(own(mutator), Types.WEAK_PROXY, target);
    }

    @Override
    public @Owned long newProxy(Mutator mutator, @Borrowed long target, WeakCallback callback, @Borrowed long context) {
        return withCallback(own(mutator), Types.WEAK_PROXY, target, callback, context);
    }

    @Override
    public @Owned long follow(Mutator mutator, @Borrowed long weak) {
        BoundMutator m = own(mutator);
        m.enter();
        try {
            long address = m.locate(weak);
            if (!Weak.isWeak(WeakLists.typeAt(address))) {
                throw m.wrongType(weak, "not a weak reference or a proxy");
            }
            return m.followWeak(weak, address);
        } finally {
            m.leave();
        }
    }

    @Override
    public @Owned long[] refsTo(Mutator mutator, @Borrowed long target) {
        BoundMutator m = own(mutator);
        m.enter();
        try {
            m.locate(target);
            long[] references = lists.references(m, m.addCount(target));
            m.dropStrayCount(target);
            return references;
        } finally {
            m.leave();
        }
    }

    @Override
    public Cleanup onDeath(Mutator mutator, @Borrowed long target, Cleanup.Action action, @Borrowed long context) {
        return cleanups.register(own(mutator), target, Objects.requireNonNull(action, "action"), context);
    }

    BoundMutator own(Mutator mutator) {
        return BoundMutator.of(mutator, types);
    }

    /** The last two are for an entry, as {@link Weak} has them. */
    @Owned
    long make(
            BoundMutator m,
            int type,
            @Borrowed long target,
            @Nullable WeakCallback callback,
            @Borrowed long context,
            @Borrowed long map,
            @Borrowed long key) {
        if (types.countOnly && Refs.isObject(context)) {
            throw new IllegalArgumentException("In a count-only heap a context could form a cycle. Pass an immediate.");
        }
        long weak = m.allocateValue(type, Weak.bytes(type), Refs.NULL);
        long result = Refs.NULL;
        m.enter();
        try {
            requireReferenceable(m, target);
            long address = m.find(weak);
            Memory.putLong(address + Weak.CONTEXT, m.addCount(context));
            if (Weak.isEntry(type)) {
                Memory.putLong(address + Weak.MAP, map);
                Memory.putLong(address + Weak.KEY, key);
            }
            // Any thread may come to clear the reference, or to follow it to the target.
            m.shareAll(weak);
            m.shareAll(m.addCount(target));
            long rival = lists.link(m, weak, target, callback);
            result = rival != Refs.NULL ? rival : weak;
            m.dropStrayCount(target);
            return result;
        } finally {
            if (result != weak) {
                m.discard(weak);
            }
            m.leave();
        }
    }

    private @Owned long shared(BoundMutator m, int type, @Borrowed long target) {
        long existing;
        m.enter();
        try {
            requireReferenceable(m, target);
            existing = lists.findShared(m, m.addCount(target), type);
            m.dropStrayCount(target);
        } finally {
            m.leave();
        }
        return existing != Refs.NULL ? existing : make(m, type, target, null, Refs.NULL, Refs.NULL, Refs.NULL);
    }

    private static void requireReferenceable(BoundMutator m, @Borrowed long target) {
        if (m.layoutAt(m.locate(target)).weakList == 0) {
            throw m.wrongType(
                    target,
                    "which is not declared weaklyReferenceable(). Values, arrays and containers cannot be:"
                            + " hold one in a field of a type that is.");
        }
    }

    private @Owned long withCallback(
            BoundMutator m, int type, @Borrowed long target, WeakCallback callback, @Borrowed long context) {
        return make(m, type, target, Objects.requireNonNull(callback, "callback"), context, Refs.NULL, Refs.NULL);
    }
}
