package dev.unknot.heap.internal;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The memory of one heap. It starts with no segments; the collector decides when it grows. */
public final class Space {
    public static final long MIN_BYTES = 1L << 20;
    public static final long MAX_BYTES = 1L << 40;

    public final long maxBytes;
    public final PageTable table = new PageTable();
    public final Segments segments = new Segments(table);
    public final PageSet young = new PageSet(Header.YOUNG);
    public final PageSet middle = new PageSet(Header.MIDDLE);
    public final PagePool pool = new PagePool(this);
    public final Owners owners = new Owners(table);
    public final Types types;
    /** In a debug heap. */
    public final @Nullable Quarantine quarantine;

    /** The source of finalizers' serial numbers. It orders nothing. */
    public final AtomicLong serials = new AtomicLong();

    private final AtomicLong allocators = new AtomicLong();

    /** A debug heap has a witness to its frees. */
    public Space(long maxBytes, boolean countOnly, @Nullable Consumer<long[]> witness) {

        this.maxBytes = maxBytes;
        types = new Types(countOnly);
        quarantine = witness == null ? null : new Quarantine(this, witness);
    }

    /** How many more blocks may be reserved. One page number is kept back, for null. */
    public long blocksLeft() {
        return (Math.min(maxBytes, MAX_BYTES - Page.BYTES) - segments.reservedBytes()) / Page.BYTES;
    }

    /** World stopped, for good. */
    public void close() {
        pool.clear();
        segments.releaseAll();
    }

    /** Ids are never reused, so a page's memory of who filled it cannot name a stranger. */
    public Allocator newAllocator(@Nullable Owner owner) {
        return new Allocator(this, allocators.incrementAndGet(), owner);
    }
}
