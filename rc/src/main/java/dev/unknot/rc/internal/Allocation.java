package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Bins;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * Making objects: from the current page if it has a slot, else from another page, else with the collector's help. These
 * methods are called outside the gate, because help may mean a pause.
 */
public abstract class Allocation extends Edges {
    /** Bytes of a large object to zero before a waiting pause is let in. */
    private static final long ZEROING_BATCH = 1 << 16;

    /** Between samples, so that taking them costs under a hundredth of a thread's time. */
    private static final long SAMPLE_NANOS = 2_000_000;

    private static final int SERIALS_AT_ONCE = 1024;

    @Nullable
    Lock turn;

    /** The balance up to which an allocation needs no help. In a debug or stress heap, none is without. */
    private final int fastLimit;

    private final AtomicLong serials;
    private long serial;
    private long nextSample = System.nanoTime();

    Allocation(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
        fastLimit = isDebug() || supervisor.collectsAlways() ? Integer.MIN_VALUE : reportingStep;
        serials = space.serials;
    }

    /** Ends a turn to grow a container, if it has one. That is only thrift, so any wait or user code may end it. */
    public final void endTurn() {
        if (turn != null) {
            turn.unlock();
            turn = null;
        }
    }

    /** Allocates from what the heap has now, or gives null. The caller has reported the allocation. */
    public final @Owned long tryAllocateUncounted(Request request) {
        return tryAllocateUncounted(request.bin(), request.bytes(), request.meta(), request.first());
    }

    final @Owned long allocate(Layout layout, int bin, long bytes, long meta, long first) {
        enter();
        try {
            int counted = layout.counted ? 1 : 0;
            if (trackedBalance + counted <= fastLimit) {
                long object = allocator.tryAllocate(bin, meta, first);
                if (object != Refs.NULL) {
                    trackedBalance += counted;
                    return object;
                }
            }
            trackedBalance += counted;
            OutOfLine.report(this);
        } finally {
            stepOut();
        }
        return OutOfLine.allocateSlowly(this, layout, bin, bytes, meta, first);
    }

    /** For a declared type's first object, and for each one that is numbered. An array has a length, and others -1. */
    final @Owned long allocateWithCare(Layout layout, long bytes, int length) {
        if (!layout.isSettledIn(types)) {
            types.settle(layout);
        }
        long size = bytes + (layout.isNumbered() ? Long.BYTES : 0);
        long meta = length == 0 ? Header.withAge(layout.meta, Header.UNTRACKED) : layout.meta;
        long object = allocate(layout, layout.binFor(size), size, meta, length < 0 ? 0 : Sized.word(length, 0));
        if (layout.isNumbered()) {
            enter();
            try {
                Memory.putLong(serialSlot(object), nextSerial());
            } finally {
                stepOut();
            }
        }
        return object;
    }

    /** Inside the gate: where an object of a numbered type has its number. */
    public final long serialSlot(@Borrowed long object) {
        return find(object) + Page.slotSize(PageTable.pageOf(entries, object)) - Long.BYTES;
    }

    /** Rising within a mutator, and unique in the heap. */
    public final long nextSerial() {
        if (serial % SERIALS_AT_ONCE == 0) {
            serial = serials.getAndAdd(SERIALS_AT_ONCE);
        }
        return serial++;
    }

    public final @Owned long allocateValue(int type, long bytes, long first) {
        Layout layout = types.of(type);
        return allocate(layout, layout.binFor(bytes), bytes, layout.meta, first);
    }

    /** Until the caller fills it and sets its type it passes for a store, which no pause lists or untracks. */
    final @Owned long allocateTuple(int length) {
        Layout layout = types.of(Types.TUPLE);
        return allocateReferences(layout, Header.withType(layout.meta, Types.STORE), length);
    }

    final @Owned long allocateReferences(Layout layout, long meta, int length) {
        long bytes = Sized.bytes(length);
        return allocate(
                layout,
                layout.binFor(bytes),
                bytes,
                length == 0 ? Header.withAge(meta, Header.UNTRACKED) : meta,
                Sized.word(length, 0));
    }

    final @Owned long allocateStore(ContainerLayout container, long bytes, long shape) {
        return allocate(
                types.of(Types.STORE),
                container.binFor(bytes),
                bytes,
                Header.withType(container.meta, Types.STORE),
                shape);
    }

    /** Only growth comes by the slow path, so a sample is drawn from just the allocations that a leak is made of. */
    private void trace(Tracer to, @Borrowed long object, Layout layout) {
        if (to.seesAll || System.nanoTime() - nextSample >= 0) {
            enter();
            try {
                to.allocated(this, object, layout);
            } finally {
                stepOut();
            }
            nextSample = System.nanoTime() + SAMPLE_NANOS;
        }
    }

    final @Owned long allocateSlowly(Layout layout, int bin, long bytes, long meta, long first) {
        // A growth has done this already, before it waited its turn.
        if (layout.id != Types.STORE) {
            supervisor.collectIfDue(self());
        }
        long object = tryAllocateUncounted(bin, bytes, meta, first);
        if (object == Refs.NULL) {
            object = supervisor.makeRoomAndAllocate(self(), new Request(bin, bytes, meta, first));
        }
        if (tracer != null && !Types.isHidden(layout.id)) {
            trace(tracer, object, layout);
        }
        return object;
    }

    private @Owned long tryAllocateUncounted(int bin, long bytes, long meta, long first) {
        enter();
        try {
            if (Bins.isLarge(bin)) {
                return tryAllocateLarge(bin, bytes, meta, first);
            }
            return allocator.refill(bin) ? allocator.tryAllocate(bin, meta, first) : Refs.NULL;
        } finally {
            stepOut();
        }
    }

    private @Owned long tryAllocateLarge(int bin, long bytes, long meta, long first) {
        long id = allocator.reserveLarge(bin, bytes);
        if (id == Slots.NONE) {
            return Refs.NULL;
        }
        long address = table.address(id);
        for (long done = Bins.MIN_SLOT; done < bytes; done += ZEROING_BATCH) {
            Memory.zero(address + done, Math.min(ZEROING_BATCH, bytes - done));
            letPauseIn();
        }
        return allocator.publishLarge(id, meta, first);
    }
}
