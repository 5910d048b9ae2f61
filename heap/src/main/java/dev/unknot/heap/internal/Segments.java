package dev.unknot.heap.internal;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;

/** A heap's segments, and the free blocks in them. Its monitor is taken last, and held briefly. */
public final class Segments {
    private final PageTable table;
    private final List<Segment> all = new ArrayList<>();
    private final IdentityHashMap<ByteBuffer, Segment> byMemory = new IdentityHashMap<>();
    /** Segments before this one have no free block. */
    private int firstWithRoom;

    private long reservedBytes;
    private long peakBytes;
    private long freeBytes;

    Segments(PageTable table) {
        this.table = table;
    }

    public synchronized long reservedBytes() {
        return reservedBytes;
    }

    public synchronized long peakBytes() {
        return peakBytes;
    }

    /** Reserved, and in no page. */
    public synchronized long freeBytes() {
        return freeBytes;
    }

    public synchronized void add(Segment segment) {
        byMemory.put(segment.memory(), segment);
        all.add(segment);
        reservedBytes += segment.bytes();
        freeBytes += segment.bytes();
        peakBytes = Math.max(peakBytes, reservedBytes);
    }

    /** Inside the gate, before a buffer over this segment goes to user code. */
    public synchronized void expose(ByteBuffer segment) {
        Objects.requireNonNull(byMemory.get(segment)).expose();
    }

    /** Gives segments without pages back to the system, and returns their size. */
    public long releaseEmpty() {
        List<Segment> empty;
        long bytes;
        synchronized (this) {
            empty = all.stream().filter(Segment::isEmpty).toList();
            all.removeIf(Segment::isEmpty);
            empty.forEach(segment -> byMemory.remove(segment.memory()));
            bytes = empty.stream().mapToLong(Segment::bytes).sum();
            reservedBytes -= bytes;
            freeBytes -= bytes;
            firstWithRoom = 0;
        }
        empty.forEach(Segment::free);
        return bytes;
    }

    /** World stopped, for good. */
    synchronized void releaseAll() {
        table.clear();
        all.forEach(Segment::free);
        all.clear();
        byMemory.clear();
        reservedBytes = 0;
        freeBytes = 0;
    }

    /** Formats a page in the oldest segment with room, so that newer ones can drain. May give {@link Page#NONE}. */
    synchronized long newPage(int bin, int blocks) {
        for (int i = firstWithRoom; i < all.size(); i++) {
            Segment segment = all.get(i);
            long page = segment.findRun(blocks);
            if (page != Page.NONE) {
                Page.format(page, table.nextNumber(), bin, blocks);
                segment.mark(page, blocks, true);
                freeBytes -= (long) blocks * Page.BYTES;
                table.add(page, segment.memory());
                return page;
            }
            if (i == firstWithRoom && segment.findRun(1) == Page.NONE) {
                firstWithRoom++;
            }
        }
        return Page.NONE;
    }

    /** World stopped: turns an empty page back into free blocks. */
    synchronized void dissolve(long page) {
        int number = Page.number(page);
        int blocks = Page.blocks(page);
        Objects.requireNonNull(byMemory.get(table.segment(Slots.id(number, 0)))).mark(page, blocks, false);
        table.remove(number);
        freeBytes += (long) blocks * Page.BYTES;
        firstWithRoom = 0;
    }
}
