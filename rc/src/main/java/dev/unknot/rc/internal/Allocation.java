package dev.unknot.rc.internal;

import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Bins;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * Making objects: from the current page if it has a slot, else from another page, else with the collector's help. These
 * methods are called outside the gate, because help may mean a pause.
 */
public abstract class Allocation extends Edges {
    /** Bytes of a large object to zero before a waiting pause is let in. */
    private static final long ZEROING_BATCH = 1 << 16;

    @Nullable
    Lock turn;

    Allocation(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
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
            if (trackedBalance + counted <= reportingStep) {
                long object = allocator.tryAllocate(bin, meta, first);
                if (object != Refs.NULL) {
                    trackedBalance += counted;
                    return object;
                }
            }
            trackedBalance += counted;
            report();
        } finally {
            stepOut();
        }
        return allocateSlowly(layout.counted, bin, bytes, meta, first);
    }

    /** The layout, once it is known to be this heap's and its tracking is decided. */
    final <T extends Layout> T settled(T layout) {
        if (!layout.isSettledIn(types)) {
            types.settle(layout);
        }
        return layout;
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

    private @Owned long allocateSlowly(boolean counted, int bin, long bytes, long meta, long first) {
        // A growth has done this already, before it waited its turn.
        if (Header.type(meta) != Types.STORE || counted) {
            supervisor.collectIfDue(self());
        }
        long object = tryAllocateUncounted(bin, bytes, meta, first);
        return object != Refs.NULL
                ? object
                : supervisor.makeRoomAndAllocate(self(), new Request(bin, bytes, meta, first));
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
