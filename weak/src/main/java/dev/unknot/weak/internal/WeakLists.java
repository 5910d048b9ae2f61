package dev.unknot.weak.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.weak.WeakCallback;
import java.util.stream.Stream;
import org.agrona.collections.Long2ObjectHashMap;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Each target's list of weak references: those without a callback first, then the rest from the newest. All of it runs
 * inside the gate. A list is guarded by one of a few monitors, whose holder never waits for a pause.
 *
 * <pre>
 * a reference's target is not null  &lt;=&gt;  it is on that target's list, and neither slot has been freed
 * </pre>
 */
public final class WeakLists {
    private static final int STRIPES = 64;

    private final Stripe[] stripes = Stream.generate(Stripe::new).limit(STRIPES).toArray(Stripe[]::new);

    /** A monitor, and the callbacks of the references on its lists. */
    private static final class Stripe {
        final Long2ObjectHashMap<WeakCallback> callbacks = new Long2ObjectHashMap<>();
    }

    /** The first reference on a list, or null. The word lies among users' fields, so it is checked. */
    public static @Borrowed long first(BoundMutator m, @Borrowed long target, long address) {
        int offset = m.layoutAt(address).weakList;
        // Acquire: pairs with the release in unlink, after which that thread no longer touches the target's slot.
        long head = offset == 0 ? Refs.NULL : Memory.getLongAcquire(address + offset);
        long at = Refs.isObject(head) ? m.find(head) : PageTable.NOWHERE;
        return at != PageTable.NOWHERE && Weak.isWeak(typeAt(at)) && Memory.getLong(at + Weak.TARGET) == target
                ? head
                : Refs.NULL;
    }

    public static @Borrowed long next(BoundMutator m, @Borrowed long weak) {
        return Memory.getLong(m.find(weak) + Weak.NEXT);
    }

    /** The target's live reference of this type that has no callback, or null. */
    @Owned
    long findShared(BoundMutator m, @Borrowed long target, int type) {
        Stripe stripe = stripeOf(target);
        synchronized (stripe) {
            for (long weak = first(m, target, m.find(target)); isShared(m, stripe, weak); weak = next(m, weak)) {
                if (typeAt(m.find(weak)) == type && m.tryAddCount(weak)) {
                    return weak;
                }
            }
            return Refs.NULL;
        }
    }

    /**
     * The caller has a count on the target, so that cannot be dying. jcstress: WeakRefAgainstDeath.
     *
     * @return null; or a reference that another thread has just made to be shared, and then nothing was linked
     */
    @Owned
    long link(BoundMutator m, @Borrowed long weak, @Borrowed long target, @Nullable WeakCallback callback) {
        long address = m.find(weak);
        long targetAddress = m.find(target);
        Stripe stripe = stripeOf(target);
        synchronized (stripe) {
            boolean toShare = callback == null && Weak.isReference(typeAt(address));
            long rival = toShare ? findShared(m, target, typeAt(address)) : Refs.NULL;
            if (rival != Refs.NULL) {
                return rival;
            }
            long previous = Refs.NULL;
            long next = first(m, target, targetAddress);
            for (; !toShare && isShared(m, stripe, next); next = next(m, next)) {
                previous = next;
            }
            if (callback != null) {
                stripe.callbacks.put(weak, callback);
            }
            // Release: pairs with the acquire in Edges.followWeak.
            Memory.putLongRelease(address + Weak.TARGET, target);
            join(m, target, previous, weak);
            join(m, target, weak, next);
            return Refs.NULL;
        }
    }

    /** Clears a reference that is dead or trash, with no callback. */
    public void unlink(BoundMutator m, @Borrowed long weak, long address) {
        // Acquire: pairs with the release in clearAllTo, after which that thread no longer touches this slot.
        long target = Memory.getLongAcquire(address + Weak.TARGET);
        if (target == Refs.NULL) {
            return;
        }
        Stripe stripe = stripeOf(target);
        synchronized (stripe) {
            if (Memory.getLong(address + Weak.TARGET) == Refs.NULL) {
                return;
            }
            long previous = Memory.getLong(address + Weak.PREVIOUS);
            long next = Memory.getLong(address + Weak.NEXT);
            long targetAddress = m.find(target);
            // Only a user's racing store can have cut a list off from its target.
            if (previous != Refs.NULL
                    || (targetAddress != PageTable.NOWHERE && first(m, target, targetAddress) == weak)) {
                join(m, target, previous, next);
            } else if (next != Refs.NULL) {
                Memory.putLong(m.find(next) + Weak.PREVIOUS, Refs.NULL);
            }
            stripe.callbacks.remove(weak);
            Memory.putLong(address + Weak.TARGET, Refs.NULL);
        }
    }

    /** Clears the references to an object that is dead or trash, and leaves errands for their callbacks and entries. */
    public void clearAllTo(BoundMutator m, @Borrowed long target, long address) {
        // Acquire, as in first. With no list there is no race, for only a thread with a count can start one.
        if (Memory.getLongAcquire(address + m.layoutAt(address).weakList) == Refs.NULL) {
            return;
        }
        Stripe stripe = stripeOf(target);
        synchronized (stripe) {
            for (long weak = first(m, target, address); weak != Refs.NULL; ) {
                long at = m.find(weak);
                long next = Memory.getLong(at + Weak.NEXT);
                WeakCallback callback = stripe.callbacks.remove(weak);
                // A dying reference fails the retain, and gets no callback. jcstress: CallbackRunsOnce.
                boolean whole = m.reenter(weak);
                if (((callback != null && whole) || Weak.isEntry(typeAt(at))) && m.tryAddCount(weak)) {
                    // A plain entry keeps its key. Otherwise this is ordered as any exchange of a field is.
                    long context = typeAt(at) == Types.ENTRY
                            ? Refs.NULL
                            : Memory.getAndSet(m.segment(weak), at + Weak.CONTEXT, Refs.NULL);
                    m.defer(callback != null ? new Notice(callback, weak, context) : new Eviction(weak, at, context));
                }
                // Release: pairs with the acquire in unlink.
                Memory.putLongRelease(at + Weak.TARGET, Refs.NULL);
                weak = next;
            }
            Memory.putLong(address + m.layoutAt(address).weakList, Refs.NULL);
        }
    }

    /** The caller has a count on the target. */
    @Owned
    long[] references(BoundMutator m, @Borrowed long target) {
        LongArrayList found = new LongArrayList();
        synchronized (stripeOf(target)) {
            for (long weak = first(m, target, m.find(target)); weak != Refs.NULL; weak = next(m, weak)) {
                if (Weak.isReference(typeAt(m.find(weak))) && m.reenter(weak) && m.tryAddCount(weak)) {
                    found.addLong(weak);
                }
            }
        }
        return found.toLongArray();
    }

    static int typeAt(long address) {
        return Header.type(Memory.getLong(address + Header.META));
    }

    /** Makes two references neighbours. Either may be null, for an end of the list. */
    private static void join(BoundMutator m, @Borrowed long target, @Borrowed long before, @Borrowed long after) {
        if (after != Refs.NULL) {
            Memory.putLong(m.find(after) + Weak.PREVIOUS, before);
        }
        if (before != Refs.NULL) {
            Memory.putLong(m.find(before) + Weak.NEXT, after);
        } else {
            long address = m.find(target);
            // Release: pairs with the acquires in first and clearAllTo.
            Memory.putLongRelease(address + m.layoutAt(address).weakList, after);
        }
    }

    private static boolean isShared(BoundMutator m, Stripe stripe, @Borrowed long weak) {
        return weak != Refs.NULL && Weak.isReference(typeAt(m.find(weak))) && !stripe.callbacks.containsKey(weak);
    }

    private Stripe stripeOf(@Borrowed long target) {
        return stripes[Slots.stripe(target, STRIPES)];
    }
}
