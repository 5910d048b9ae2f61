package dev.unknot.heap.internal;

import java.nio.ByteBuffer;
import java.util.BitSet;
import org.agrona.BufferUtil;
import org.agrona.concurrent.UnsafeBuffer;

/** One direct buffer, cut into blocks of a page's size. */
public final class Segment {
    private final ByteBuffer memory;
    private final UnsafeBuffer aligned;
    private final int blocks;
    private final BitSet taken;
    private boolean exposed;

    /**
     * Takes milliseconds, because the JVM zeroes the memory: call it outside the gate.
     *
     * @throws OutOfMemoryError if the JVM refuses
     */
    public Segment(int blocks) {
        this.blocks = blocks;
        taken = new BitSet(blocks);
        // Aligned by hand: Agrona's aligned buffers are slices, which cannot be freed.
        memory = ByteBuffer.allocateDirect(blocks * Page.BYTES + PageTable.ALIGNMENT);
        int padding = (int) -BufferUtil.address(memory) & (PageTable.ALIGNMENT - 1);
        aligned = new UnsafeBuffer(memory, padding, blocks * Page.BYTES);
    }

    long start() {
        return aligned.addressOffset();
    }

    long bytes() {
        return aligned.capacity();
    }

    ByteBuffer memory() {
        return memory;
    }

    boolean isEmpty() {
        return taken.isEmpty();
    }

    /** The address of the lowest free run of this length, or {@link Page#NONE}. */
    long findRun(int length) {
        for (int from = taken.nextClearBit(0); from + length <= blocks; ) {
            int end = taken.nextSetBit(from);
            if (end < 0 || end - from >= length) {
                return start() + (long) from * Page.BYTES;
            }
            from = taken.nextClearBit(end);
        }
        return Page.NONE;
    }

    void mark(long run, int length, boolean isTaken) {
        int from = (int) ((run - start()) / Page.BYTES);
        taken.set(from, from + length, isTaken);
    }

    /** User code has a buffer over this memory, and may have copies of it for ever. */
    void expose() {
        exposed = true;
    }

    /** No page of this segment may be in the table. The JVM frees an exposed one, once no buffer can reach it. */
    void free() {
        if (!exposed) {
            BufferUtil.free(memory);
        }
    }
}
