package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Bins;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Sized;
import dev.unknot.rc.Cursor;
import java.util.Locale;
import org.agrona.collections.LongArrayList;

/**
 * What lists, dicts and sets have in common: the reader's protocol, growth, and edits that involve two containers.
 * Public methods enter the gate; the rest run inside it.
 */
public abstract sealed class ContainerOps permits ListReads, TableReads {
    /** In place of a reference. It names page 0, so no object has it. */
    static final long RETRY = 2;

    final BoundMutator m;
    /** Whether the count stolen for the present call now belongs to a container. For the mutator's thread alone. */
    private boolean stolenIsHeld;

    private final ContainerLayout.Kind kind;

    ContainerOps(BoundMutator m, ContainerLayout.Kind kind) {
        this.m = m;
        this.kind = kind;
    }

    /** The {@link Sized} word of a store for as many as are wanted; or an exception if the need is past the limit. */
    abstract long shapeFor(long needed, long wanted);

    abstract long bytesOf(long shape);

    abstract int capacityOf(long shape);

    /** Locked: how many more the present store takes. */
    abstract int room(long address);

    /** Locked: copies the contents to an empty store, with no change of counts. */
    abstract void move(long address, long toStore);

    /** Locked, while the store is taken away: resets what else the container knows of it. */
    void emptied(long address) {}

    /** Both locked: adds all of the source, and returns 0; or changes nothing, and returns the room that it needs. */
    abstract int absorb(long address, long source, LongArrayList displaced);

    abstract Walk startAt(@Borrowed long container);

    abstract boolean step(@Borrowed long container, Walk walk);

    public final int size(@Borrowed long container) {
        m.enter();
        try {
            while (true) {
                long address = open(container);
                long state = State.read(address);
                if (!State.isAtRest(state)) {
                    awaitWriter(container, address);
                } else if (Access.isStillLive(address, container)) {
                    return State.size(state);
                }
            }
        } finally {
            m.leave();
        }
    }

    public final void clear(@Borrowed long container) {
        m.enter();
        try {
            long address = open(container);
            long store;
            boolean locked = Locks.lock(m, container, address);
            try {
                long state = State.read(address);
                store = Memory.getLong(address + ContainerLayout.STORE);
                // The size goes first, so that not even an error here leaves one that has no store behind it.
                State.write(address, State.withSize(state, 0) | State.TORN);
                Memory.putLong(address + ContainerLayout.STORE, Refs.NULL);
                emptied(address);
                State.write(address, State.nextVersion(state, 0));
            } finally {
                Locks.unlock(m, locked, container, address);
            }
            m.dropCount(store);
        } finally {
            m.leave();
        }
    }

    public final Cursor cursor(@Borrowed long container) {
        return new OwningCursor(this, walk(container), m.retain(container));
    }

    public final Walk walk(@Borrowed long container) {
        m.enter();
        try {
            return startAt(container);
        } finally {
            m.leave();
        }
    }

    /** Returns false at the end. */
    public final boolean advance(@Borrowed long container, Walk walk) {
        m.enter();
        try {
            return step(container, walk);
        } finally {
            m.leave();
        }
    }

    /** The address of a live container of this kind. */
    final long open(@Borrowed long container) {
        long address = m.locate(container);
        if (!(m.layoutAt(address) instanceof ContainerLayout layout && layout.kind == kind)) {
            throw m.wrongType(container, "not a " + kind.name().toLowerCase(Locale.ROOT));
        }
        return address;
    }

    final ContainerLayout layout(long address) {
        return (ContainerLayout) m.layoutAt(address);
    }

    /** The store's address, or {@link PageTable#NOWHERE}. A reader may follow it once the state is seen unchanged. */
    final long store(long address) {
        // Acquire: pairs with the release in install, so a store comes with its contents. jcstress: ReadAgainstGrowth.
        return m.find(Memory.getLongAcquire(address + ContainerLayout.STORE));
    }

    /** For a reader that has met an edit in progress. Afterwards it starts over. */
    final void awaitWriter(@Borrowed long container, long address) {
        boolean locked = Locks.lock(m, container, address);
        try {
            // A mark that outlasts its lock was left by an exception halfway through an edit.
            long state = State.read(address);
            if (!State.isAtRest(state)) {
                State.write(address, State.nextVersion(state, State.size(state)));
            }
        } finally {
            Locks.unlock(m, locked, container, address);
        }
    }

    /**
     * Retains a value that a reader found in a slot, if it is still there. After a failure the reader starts over, for
     * a pause may have come in. jcstress: ReadAgainstRemoval.
     */
    final boolean secure(@Borrowed long value, long slot, @Borrowed long container, long address, long state) {
        if (!State.isUnchanged(container, address, state)) {
            return false;
        }
        if (!Refs.isObject(value)) {
            return true;
        }
        boolean retained = m.tryAddCount(value);
        if (Edges.load(slot) == value && State.isUnchanged(container, address, state)) {
            if (!retained) {
                throw m.dangling(value);
            }
            return true;
        }
        if (retained) {
            m.dropStrayCount(value);
        }
        return false;
    }

    /** Refuses what a container of this layout cannot hold. */
    final void requireHoldable(@Borrowed long value, int target, ContainerLayout layout) {
        m.requireTarget(m.requireUsable(requirePresent(value)), target, layout);
    }

    static @Borrowed(from = "ref") long requirePresent(@Borrowed long ref) {
        if (ref == Refs.NULL) {
            throw new InvalidReferenceException("Containers hold objects and immediates, not null");
        }
        return ref;
    }

    /** Locked: readies a value for a slot of this container, with a count of its own unless one was stolen for it. */
    final @Owned long hold(long address, @Borrowed long value, boolean stolen) {
        if (!m.isConfinedAt(address)) {
            m.shareAll(value);
        }
        if (!stolen) {
            return m.addCount(value);
        }
        stolenIsHeld = true;
        return value;
    }

    /** Returns what {@link #endStealing} must restore, for a finalizer may steal in the middle of another's call. */
    final boolean startStealing() {
        boolean outer = stolenIsHeld;
        if (m.thread == Thread.currentThread()) {
            stolenIsHeld = false;
        }
        return outer;
    }

    /** Outside the gate. Even a call that threw may have stored its value first. */
    final void endStealing(@Stolen long value, boolean outer) {
        boolean held = false;
        if (m.thread == Thread.currentThread()) {
            held = stolenIsHeld;
            stolenIsHeld = outer;
        }
        if (!held) {
            m.discard(value);
        }
    }

    /** Adds all of another container of this kind, atomically. */
    final void addAllOf(@Borrowed long container, @Borrowed long source) {
        LongArrayList displaced = new LongArrayList();
        for (boolean again = false; ; again = true) {
            open(container);
            open(source);
            Locks.lockBoth(m, container, source);
            long address = m.find(container);
            long from = m.find(source);
            // Decided now: the edit may share a confined source.
            boolean locked = !m.isConfinedAt(address);
            boolean sourceLocked = source != container && !m.isConfinedAt(from);
            int needed;
            try {
                needed = absorb(address, from, displaced);
            } finally {
                boolean owed = sourceLocked && Locks.unlockKeepingLastCount(m, source, from);
                Locks.unlock(m, locked, container, address);
                m.dropStrayCount(owed ? source : Refs.NULL);
                displaced.forEachLong(m::dropStrayCount);
            }
            if (needed == 0) {
                return;
            }
            grow(container, needed, again);
        }
    }

    /**
     * Unlocked: makes room for so many more, unless other threads take it again. Allocating may need a pause, so this
     * leaves the gate and comes back. If it throws, the container is as it was.
     *
     * @param again whether the last growth fell short; then this one is generous, to overtake whoever is adding
     */
    final void grow(@Borrowed long container, int extra, boolean again) {
        long address = open(container);
        ContainerLayout layout = layout(address);
        long full = Memory.getLong(address + ContainerLayout.STORE);
        long size = State.size(State.read(address));
        long needed = size + extra;
        long shape = shapeFor(needed, again ? needed + needed / 2 : Math.max(needed, size + size / 2));
        if (!Access.isStillLive(address, container)) {
            throw m.unusable(container);
        }
        m.report();
        m.stepOut();
        // Now, because it may run user code, and no lock is held across that.
        m.supervisor.collectIfDue(m);

        try {
            if (Bins.isLarge(layout.binFor(bytesOf(shape)))) {
                m.turn = m.commons.waiters.awaitTurnToGrow(container);
                m.enter();
                if (Memory.getLong(open(container) + ContainerLayout.STORE) != full) {
                    return;
                }
                m.stepOut();
            }
            long store = m.allocateStore(layout, bytesOf(shape), shape);
            m.enter();
            m.allocator.countStores(1);
            install(container, store, extra);
        } finally {
            m.endTurn();
        }
    }

    private void install(@Borrowed long container, @Stolen long store, int extra) {
        long storeAddress = m.find(store);
        long address = PageTable.NOWHERE;
        boolean locked = false;
        long spare = store;
        try {
            address = open(container);
            locked = Locks.lock(m, container, address);
            long state = State.read(address);
            if (room(address) < extra
                    && capacityOf(Memory.getLong(storeAddress + Sized.WORD)) - State.size(state) >= extra) {
                move(address, storeAddress);
                // A store is confined exactly if its container is, so that sharing passes through it.
                Memory.putLong(
                        storeAddress, Header.withoutOwner(Memory.getLong(storeAddress)) | (locked ? 0 : m.owner));
                spare = Memory.getLong(address + ContainerLayout.STORE);
                // Release: pairs with the acquire in store.
                Memory.putLongRelease(address + ContainerLayout.STORE, store);
                State.write(address, State.nextVersion(state, State.size(state)));
            }
        } finally {
            // A wait for the lock may have ended outside the gate, with the heap closed.
            if (m.isInside()) {
                // Whichever store is left over owns none of its edges, and must lose them before a pause can see them.
                if (spare != Refs.NULL) {
                    Memory.putLong(m.find(spare) + Sized.WORD, Sized.word(0, 0));
                }
                Locks.unlock(m, locked, container, address);
                m.dropStrayCount(spare);
            }
        }
    }
}
