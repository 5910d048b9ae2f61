package dev.unknot.collector.internal;

import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.Segment;
import dev.unknot.heap.internal.Segments;
import dev.unknot.heap.internal.Space;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Request;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds memory for an allocation that no page can serve: by reclaiming pages, by growing, and last by a full
 * collection. Everything here runs under the collector's lock, outside the gate.
 */
final class Room {
    private static final int MIN_SEGMENT_BLOCKS = 4;
    private static final int CAUTIOUS_SEGMENT_BLOCKS = 16;
    /** At 32 MiB the C library maps each segment by itself, so freeing one gives it back to the system. */
    private static final int USUAL_SEGMENT_BLOCKS = 512;

    private static final int MAX_SEGMENT_BLOCKS = 16_384;
    private static final long EVERYONE = Long.MAX_VALUE;
    private static final int NO_BIN = -1;
    private static final int CROWD = 4 * Runtime.getRuntime().availableProcessors();

    private final Space space;
    private final Segments segments;
    private final World world;
    private final Consumer<BoundMutator> fullCollection;
    private final LongSupplier backlog;

    /** What the JVM said when it refused a segment. Each refusal costs half a second, so growth then goes last. */
    private @Nullable String refusal;

    private String lastRemedy = "";
    private int cautiousBlocks = CAUTIOUS_SEGMENT_BLOCKS;

    Room(Space space, World world, Consumer<BoundMutator> fullCollection, LongSupplier backlog) {
        this.backlog = backlog;
        this.space = space;
        this.segments = space.segments;
        this.world = world;
        this.fullCollection = fullCollection;
    }

    /** A refusal is a result, so that the errands of the collection before it are not lost. */
    static final class Outcome {
        @Owned
        long object;

        @Nullable
        HeapFullException refusal;

        String remedy = "";
    }

    void allocate(BoundMutator mutator, Request request, Outcome outcome) {
        try {
            outcome.object = allocate(mutator, request);
        } catch (HeapFullException e) {
            outcome.refusal = e;
            outcome.remedy = lastRemedy;
        }
    }

    private @Owned long allocate(BoundMutator mutator, Request request) {
        int blocks = Page.blocksFor(request.bytes());
        if ((long) blocks * Page.BYTES > space.maxBytes) {
            throw full(request, "The object is larger than the heap: raise maxBytes.");
        }
        long object = mutator.tryAllocateUncounted(request);
        if (object == Refs.NULL && reclaimIfMuchIsIdle(request.bin())) {
            object = mutator.tryAllocateUncounted(request);
        }
        while (object == Refs.NULL && refusal == null && grow(blocks, usualBlocks())) {
            object = mutator.tryAllocateUncounted(request);
        }
        return object != Refs.NULL ? object : allocateAtLimit(mutator, request, blocks);
    }

    /** Returns the bytes given back. */
    long trim() {
        try (World.Pause pause = world.stop()) {
            reclaim(pause, EVERYONE, NO_BIN);
        }
        refusal = null;
        return segments.releaseEmpty();
    }

    /** Whether a pause found so much room that the heap need not grow. A little would only bring the next one soon. */
    private boolean reclaimIfMuchIsIdle(int bin) {
        long reserved = segments.reservedBytes();
        if (reserved < Space.MIN_BYTES
                || reserved - segments.freeBytes() - world.totals().bytes() < reserved / 4) {
            return false;
        }
        try (World.Pause pause = world.stop()) {
            // Of a crowd, few can be running, however lately they ran.
            boolean crowd = space.pool.holders() > CROWD;
            return reclaim(pause, crowd ? EVERYONE : pause.number(), bin) >= reserved / 8;
        }
    }

    /** All in one pause, so that no other thread takes the room that this one has made. */
    private @Owned long allocateAtLimit(BoundMutator mutator, Request request, int blocks) {
        try (World.Pause pause = world.stop()) {
            long object = reclaimAndAllocate(mutator, request);
            if (object == Refs.NULL) {
                fullCollection.accept(mutator);
                object = reclaimAndAllocate(mutator, request);
            }
            // Empty segments too small for the request may still add up to one that fits.
            if (object == Refs.NULL) {
                segments.releaseEmpty();
                if (growAfterCollecting(blocks)) {
                    object = mutator.tryAllocateUncounted(request);
                }
            }
            if (object == Refs.NULL) {
                throw full(request, remedy(request, blocks));
            }
            return object;
        }
    }

    private @Owned long reclaimAndAllocate(BoundMutator mutator, Request request) {
        try (World.Pause pause = world.stop()) {
            reclaim(pause, EVERYONE, NO_BIN);
        }
        return mutator.tryAllocateUncounted(request);
    }

    private long reclaim(World.Pause pause, long activeSince, int bin) {
        pause.beginEdit();
        if (bin == NO_BIN && space.quarantine != null) {
            space.quarantine.releaseAll();
        }
        long usable = space.pool.reclaim(activeSince, bin);
        pause.endEdit();
        return usable;
    }

    /** Each success doubles the next try, so a heap whose refusal was passing soon grows as usual again. */
    private boolean growAfterCollecting(int blocks) {
        if (refusal == null) {
            return grow(blocks, usualBlocks());
        }
        if (!grow(blocks, cautiousBlocks)) {
            return false;
        }
        cautiousBlocks *= 2;
        if (cautiousBlocks > usualBlocks()) {
            refusal = null;
        }
        return true;
    }

    /**
     * Doubles a small heap, and adds a sixty-fourth to a huge or a nearly empty one. The last lacks only pages of some
     * size class, and a crowd of threads would scatter a few objects over however much it was given.
     */
    private int usualBlocks() {
        long reserved = segments.reservedBytes() / Page.BYTES;
        boolean nearlyEmpty = world.totals().bytes() < segments.reservedBytes() / 8;
        long usual = Math.max(nearlyEmpty ? 0 : Math.min(reserved, USUAL_SEGMENT_BLOCKS), reserved / 64);
        return (int) Math.max(MIN_SEGMENT_BLOCKS, Math.min(usual, MAX_SEGMENT_BLOCKS));
    }

    private boolean grow(int needed, int wanted) {
        // A whole number of such objects, so that a run of them leaves no gap at each segment's end.
        long blocks = Math.min((wanted + needed - 1) / needed, space.blocksLeft() / needed) * needed;
        if (blocks == 0) {
            return false;
        }
        long pages = segments.reservedBytes() / Page.BYTES + blocks;
        if (!space.table.holds(pages)) {
            try (World.Pause pause = world.stop()) {
                space.table.growToHold(pages);
            }
        }
        try {
            // The JVM sleeps before it refuses.
            segments.add(Pinned.call(() -> new Segment((int) blocks)));
            return true;
        } catch (OutOfMemoryError e) {
            refusal = String.valueOf(e.getMessage());
            cautiousBlocks = CAUTIOUS_SEGMENT_BLOCKS;
            return blocks > Math.max(needed, CAUTIOUS_SEGMENT_BLOCKS)
                    && wanted > CAUTIOUS_SEGMENT_BLOCKS
                    && grow(needed, CAUTIOUS_SEGMENT_BLOCKS);
        }
    }

    private String remedy(Request request, int blocks) {
        if (refusal != null && space.blocksLeft() >= blocks) {
            long mebibytes = (space.maxBytes >> 20) + 64;
            return "The JVM refused more direct memory (" + refusal + "). Add this JVM flag, with more for any other"
                    + " direct buffers: -XX:MaxDirectMemorySize=" + mebibytes + "m";
        }
        boolean scattered = world.totals().bytes() + request.bytes() < space.maxBytes * 3 / 4;
        long waiting = backlog.getAsLong();
        return (waiting > 0 ? "A backlog of " + waiting + " finalizers and callbacks has not been delivered. " : "")
                + (scattered ? "The free space lies between live objects, which never move. " : "")
                + "Release objects, or raise maxBytes.";
    }

    private HeapFullException full(Request request, String remedy) {
        lastRemedy = remedy;
        return new HeapFullException(request.bytes(), world.totals().bytes(), space.maxBytes, remedy);
    }
}
