package dev.unknot.heap.internal;

import org.agrona.collections.IntHashSet;

/** A confining mutator's id, and the pages where objects confined to it may be. */
public final class Owner {
    /** The id, in its place in a header. */
    public final long bits;

    public final Thread thread = Thread.currentThread();

    /** By number. Some may have been dissolved or reused since, which only costs a look. */
    private final IntHashSet pages = new IntHashSet();

    /** Volatile: a thread that sees one object shared by the retirement sees this too, and so waits for the rest. */
    volatile boolean retiring;

    Owner(int id) {
        bits = Header.ownerBits(id);
    }

    /** On the owner's thread. */
    void allocatesIn(long page) {
        pages.add(Page.number(page));
    }

    /** Inside the gate: on the owner's thread, or once that has ended. */
    public void shareAll(PageTable table) {
        for (int number : pages) {
            for (int slot = 0;
                    slot < Slots.MAX_PER_PAGE && PageTable.exists(table.entries(), Slots.id(number, slot));
                    slot++) {
                long address = table.address(Slots.id(number, slot));
                long word = Memory.getLong(address);
                if (Header.owner(word) == bits) {
                    // Release: pairs with the acquire in Access.locate, for a thread that had the reference already.
                    Memory.putLongRelease(address, word ^ bits);
                }
            }
        }
    }
}
