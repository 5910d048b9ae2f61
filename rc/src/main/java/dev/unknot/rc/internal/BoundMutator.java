package dev.unknot.rc.internal;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.DoubleField;
import dev.unknot.heap.IntField;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.ArrayLayout;
import dev.unknot.heap.internal.Bins;
import dev.unknot.heap.internal.FixedLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Space;
import dev.unknot.rc.Mutator;

/** The operations as users call them: each is a step of the classes below, between entering the gate and leaving it. */
public final class BoundMutator extends Allocation implements Mutator {
    /** Binds to the calling thread. */
    public BoundMutator(Space space, Supervisor supervisor) {
        super(space, supervisor);
    }

    @Override
    public @Owned long allocate(ObjectType type) {
        FixedLayout layout = (FixedLayout) type;
        return allocate(layout, layout.bin, layout.bytes, layout.meta, 0);
    }

    @Override
    public @Owned long allocate(ArrayType type, int length) {
        ArrayLayout layout = (ArrayLayout) type;
        long bytes = ArrayLayout.bytes(ArrayLayout.requireLength(length));
        long meta = length == 0 ? Header.withAge(layout.meta, Header.UNTRACKED) : layout.meta;
        return allocate(layout, Bins.of(bytes, layout.tracked, true), bytes, meta, Refs.immediate(length));
    }

    @Override
    public @Owned long retain(@Borrowed long ref) {
        enter();
        try {
            return addCount(ref);
        } finally {
            leave();
        }
    }

    @Override
    public void release(@Stolen long ref) {
        enterToConsume(ref);
        try {
            dropCount(ref);
        } finally {
            leave();
        }
    }

    @Override
    public void makeImmortal(@Borrowed long object) {
        enter();
        try {
            immortalize(object);
        } finally {
            leave();
        }
    }

    @Override
    public long count(@Borrowed long object) {
        enter();
        try {
            return countOf(object);
        } finally {
            leave();
        }
    }

    @Override
    public boolean isLive(@Borrowed long ref) {
        enter();
        try {
            return isLiveAt(find(ref), ref);
        } finally {
            leave();
        }
    }

    @Override
    public ManagedType typeOf(@Borrowed long object) {
        enter();
        try {
            return (ManagedType) types.of(Memory.getLong(locate(object) + Header.META));
        } finally {
            leave();
        }
    }

    @Override
    public int length(@Borrowed long array) {
        enter();
        try {
            return ArrayLayout.length(locateArray(array));
        } finally {
            leave();
        }
    }

    @Override
    public @Owned long get(@Borrowed long holder, RefField field) {
        enter();
        try {
            return loadAndRetain(holder, slotOf(holder, field));
        } finally {
            leave();
        }
    }

    @Override
    public @Owned long get(@Borrowed long array, int index) {
        enter();
        try {
            return loadAndRetain(array, slotOf(array, index));
        } finally {
            leave();
        }
    }

    @Override
    public @Borrowed(from = "holder") long peek(@Borrowed long holder, RefField field) {
        enter();
        try {
            return load(slotOf(holder, field));
        } finally {
            leave();
        }
    }

    @Override
    public @Borrowed(from = "array") long peek(@Borrowed long array, int index) {
        enter();
        try {
            return load(slotOf(array, index));
        } finally {
            leave();
        }
    }

    @Override
    public void set(@Borrowed long holder, RefField field, @Borrowed long value) {
        enter();
        try {
            store(holder, slotOf(holder, field), addCount(value));
        } finally {
            leave();
        }
    }

    @Override
    public void set(@Borrowed long array, int index, @Borrowed long value) {
        enter();
        try {
            store(array, slotOf(array, index), addCount(value));
        } finally {
            leave();
        }
    }

    @Override
    public void setStolen(@Borrowed long holder, RefField field, @Stolen long value) {
        enterToConsume(value);
        long slot = PageTable.NOWHERE;
        try {
            slot = slotOf(holder, field);
            store(holder, slot, requireUsable(value));
        } finally {
            leaveConsuming(slot, value);
        }
    }

    @Override
    public void setStolen(@Borrowed long array, int index, @Stolen long value) {
        enterToConsume(value);
        long slot = PageTable.NOWHERE;
        try {
            slot = slotOf(array, index);
            store(array, slot, requireUsable(value));
        } finally {
            leaveConsuming(slot, value);
        }
    }

    @Override
    public @Owned long swap(@Borrowed long holder, RefField field, @Borrowed long value) {
        enter();
        try {
            return exchange(holder, slotOf(holder, field), addCount(value));
        } finally {
            leave();
        }
    }

    @Override
    public @Owned long swap(@Borrowed long array, int index, @Borrowed long value) {
        enter();
        try {
            return exchange(array, slotOf(array, index), addCount(value));
        } finally {
            leave();
        }
    }

    @Override
    public boolean compareAndSet(@Borrowed long holder, RefField field, @Borrowed long expected, @Borrowed long value) {
        enter();
        try {
            return storeIfSame(holder, slotOf(holder, field), expected, value);
        } finally {
            leave();
        }
    }

    @Override
    public boolean compareAndSet(@Borrowed long array, int index, @Borrowed long expected, @Borrowed long value) {
        enter();
        try {
            return storeIfSame(array, slotOf(array, index), expected, value);
        } finally {
            leave();
        }
    }

    @Override
    public int getInt(@Borrowed long holder, IntField field) {
        enter();
        try {
            return Memory.getInt(slotOf(holder, field));
        } finally {
            leave();
        }
    }

    @Override
    public void setInt(@Borrowed long holder, IntField field, int value) {
        enter();
        try {
            Memory.putInt(slotOf(holder, field), value);
        } finally {
            leave();
        }
    }

    @Override
    public long getLong(@Borrowed long holder, LongField field) {
        enter();
        try {
            return Memory.getLong(slotOf(holder, field));
        } finally {
            leave();
        }
    }

    @Override
    public void setLong(@Borrowed long holder, LongField field, long value) {
        enter();
        try {
            Memory.putLong(slotOf(holder, field), value);
        } finally {
            leave();
        }
    }

    @Override
    public double getDouble(@Borrowed long holder, DoubleField field) {
        enter();
        try {
            return Memory.getDouble(slotOf(holder, field));
        } finally {
            leave();
        }
    }

    @Override
    public void setDouble(@Borrowed long holder, DoubleField field, double value) {
        enter();
        try {
            Memory.putDouble(slotOf(holder, field), value);
        } finally {
            leave();
        }
    }

    @Override
    public void close() {
        if (Thread.currentThread() != thread) {
            throw refusal();
        }
        if (isClosed()) {
            return;
        }
        try {
            enter();
            allocator.abandon();
            report();
        } catch (IllegalStateException e) {
            if (!supervisor.isClosed()) {
                throw e;
            }
        } finally {
            leaveForGood();
        }
    }

    @Override
    void awaitAdmission() {
        supervisor.admit(this);
        refreshTable();
    }

    @Override
    BoundMutator self() {
        return this;
    }

    /** If this mutator is closed or another thread's, one that the caller may use releases the stolen argument. */
    private void enterToConsume(@Stolen long ref) {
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
