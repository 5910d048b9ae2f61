package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.DoubleField;
import dev.unknot.heap.IntField;
import dev.unknot.heap.LongField;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Space;
import org.jspecify.annotations.Nullable;

/** Loads and stores as users call them: each is a step of {@link Edges}, between entering the gate and leaving it. */
public abstract class Accessors extends Allocation {
    Accessors(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
    }

    public final int length(@Borrowed long array) {
        enter();
        try {
            return Sized.length(locateArray(array));
        } finally {
            leave();
        }
    }

    public final @Owned long get(@Borrowed long holder, RefField field) {
        enter();
        try {
            return loadAndRetain(holder, slotOf(holder, field));
        } finally {
            leave();
        }
    }

    public final @Owned long get(@Borrowed long array, int index) {
        enter();
        try {
            return loadAndRetain(array, slotOf(array, index));
        } finally {
            leave();
        }
    }

    public final @Borrowed(from = "holder") long peek(@Borrowed long holder, RefField field) {
        enter();
        try {
            return load(slotOf(holder, field));
        } finally {
            leave();
        }
    }

    public final @Borrowed(from = "array") long peek(@Borrowed long array, int index) {
        enter();
        try {
            return load(slotOf(array, index));
        } finally {
            leave();
        }
    }

    public final void set(@Borrowed long holder, RefField field, @Borrowed long value) {
        enter();
        try {
            store(holder, slotFor(holder, field, value), addCount(value));
        } finally {
            leave();
        }
    }

    public final void set(@Borrowed long array, int index, @Borrowed long value) {
        enter();
        try {
            store(array, slotFor(array, index, value), addCount(value));
        } finally {
            leave();
        }
    }

    public final void setStolen(@Borrowed long holder, RefField field, @Stolen long value) {
        enterToConsume(value);
        long slot = PageTable.NOWHERE;
        try {
            slot = slotFor(holder, field, value);
            store(holder, slot, requireUsable(value));
        } finally {
            leaveConsuming(slot, value);
        }
    }

    public final void setStolen(@Borrowed long array, int index, @Stolen long value) {
        enterToConsume(value);
        long slot = PageTable.NOWHERE;
        try {
            slot = slotFor(array, index, value);
            store(array, slot, requireUsable(value));
        } finally {
            leaveConsuming(slot, value);
        }
    }

    public final @Owned long swap(@Borrowed long holder, RefField field, @Borrowed long value) {
        enter();
        try {
            return exchange(holder, slotFor(holder, field, value), addCount(value));
        } finally {
            leave();
        }
    }

    public final @Owned long swap(@Borrowed long array, int index, @Borrowed long value) {
        enter();
        try {
            return exchange(array, slotFor(array, index, value), addCount(value));
        } finally {
            leave();
        }
    }

    public final boolean compareAndSet(
            @Borrowed long holder, RefField field, @Borrowed long expected, @Borrowed long value) {
        enter();
        try {
            return storeIfSame(holder, slotFor(holder, field, value), expected, value);
        } finally {
            leave();
        }
    }

    public final boolean compareAndSet(@Borrowed long array, int index, @Borrowed long expected, @Borrowed long value) {
        enter();
        try {
            return storeIfSame(array, slotFor(array, index, value), expected, value);
        } finally {
            leave();
        }
    }

    public final int getInt(@Borrowed long holder, IntField field) {
        enter();
        try {
            return Memory.getInt(slotOf(holder, field));
        } finally {
            leave();
        }
    }

    public final void setInt(@Borrowed long holder, IntField field, int value) {
        enter();
        try {
            Memory.putInt(slotOf(holder, field), value);
        } finally {
            leave();
        }
    }

    public final long getLong(@Borrowed long holder, LongField field) {
        enter();
        try {
            return Memory.getLong(slotOf(holder, field));
        } finally {
            leave();
        }
    }

    public final void setLong(@Borrowed long holder, LongField field, long value) {
        enter();
        try {
            Memory.putLong(slotOf(holder, field), value);
        } finally {
            leave();
        }
    }

    public final double getDouble(@Borrowed long holder, DoubleField field) {
        enter();
        try {
            return Memory.getDouble(slotOf(holder, field));
        } finally {
            leave();
        }
    }

    public final void setDouble(@Borrowed long holder, DoubleField field, double value) {
        enter();
        try {
            Memory.putDouble(slotOf(holder, field), value);
        } finally {
            leave();
        }
    }

    /** If this mutator is closed or another thread's, one that the caller may use releases the stolen argument. */
    final void enterToConsume(@Stolen long ref) {
        if (!isCallersOwn()) {
            throw refuseAndRelease(ref);
        }
        enter();
    }

    private IllegalStateException refuseAndRelease(@Stolen long ref) {
        IllegalStateException refusal = refusal();
        try {
            supervisor.current().release(ref);
        } catch (RuntimeException e) {
            refusal.addSuppressed(e);
        }
        return refusal;
    }

    /** A stealing store that found no slot still owes the release. */
    private void leaveConsuming(long slot, @Stolen long value) {
        try {
            if (slot == PageTable.NOWHERE) {
                dropStrayCount(value);
            }
        } finally {
            leave();
        }
    }
}
