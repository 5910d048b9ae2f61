package dev.unknot.heap.internal;

import dev.unknot.heap.Refs;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * A debug heap's freed slots, poisoned and kept from reuse until newer ones push them out. They still count as occupied
 * in their pages. Its monitor is taken inside the gate, and its holder never waits for a pause.
 */
public final class Quarantine {
    private static final byte POISON = (byte) 0xDB;
    private static final long MAX_BYTES = 16L << 20;

    private final Space space;
    private final Consumer<long[]> witness;
    private final long limit;
    private final Deque<Long> ids = new ArrayDeque<>();
    private long bytes;

    /** The witness is told the references of the objects that each free ends. */
    Quarantine(Space space, Consumer<long[]> witness) {
        this.space = space;
        this.witness = witness;
        limit = Math.min(MAX_BYTES, space.maxBytes / 8);
    }

    /** Takes a chain of dead slots in one page. */
    void admit(long page, long first, int length) {
        long[] freed = new long[length];
        long id = first;
        for (int i = 0; i < length; i++) {
            long address = space.table.address(id);
            freed[i] = Header.lastReference(Memory.getLong(address), id);
            Memory.fill(address + poisonedFrom(page), Page.slotSize(page) - poisonedFrom(page), POISON);
            id = Header.link(Memory.getLong(address + Header.META));
        }
        witness.accept(freed);
        synchronized (this) {
            Arrays.stream(freed).forEach(ref -> ids.add(Slots.id(ref)));
            bytes += (long) length * Page.slotSize(page);
            while (bytes > limit) {
                releaseOldest();
            }
        }
    }

    /** World stopped: when memory is wanted more than evidence. */
    public synchronized void releaseAll() {
        while (!ids.isEmpty()) {
            releaseOldest();
        }
    }

    synchronized long slots() {
        return ids.size();
    }

    synchronized long bytes() {
        return bytes;
    }

    /** World stopped. */
    synchronized void checkPoison() {
        for (long id : ids) {
            long page = space.table.page(Slots.page(id));
            long address = space.table.address(id);
            for (int offset = poisonedFrom(page); offset < Page.slotSize(page); offset++) {
                if (Memory.getByte(address + offset) != POISON) {
                    throw new IllegalStateException(Refs.toString(Header.lastReference(Memory.getLong(address), id))
                            + " was written to after it was freed, at offset " + offset);
                }
            }
        }
    }

    private void releaseOldest() {
        long id = ids.remove();
        long page = space.table.page(Slots.page(id));
        bytes -= Page.slotSize(page);
        if (Page.pushRemote(page, id, space.table.address(id), 1)) {
            space.pool.give(page);
        }
    }

    /** A length is left alone, for an access that races with the free still trusts it. */
    private static int poisonedFrom(long page) {
        return Bins.isFixed(Page.bin(page)) ? Header.BYTES : Sized.CONTENTS;
    }
}
