package dev.unknot.heap.internal;

import org.agrona.collections.IntHashSet;

/** A confining mutator's id, and the pages where objects confined to it may be. */
public final class Owner {
    /** The id, in its place in a header. */
    public final long bits;

    public final Thread thread = Thread.currentThread();

    /** By number. Some may have been dissolved or reused since, which only costs a look. */
    private final IntHashSet pages = new IntHashSet();

    Owner(int id) {
        bits = Header.ownerBits(id);
    }

    /** On the owner's thread. */
    void allocatesIn(long page) {
        pages.add(Page.number(page));
    }

    /** Inside the gate, once the owner has stopped for good. */
    void shareAll(PageTable table) {
        for (int number : pages) {
            long entry = PageTable.entry(table.entries(), Slots.id(number, 0));
            for (int slot = PageTable.capacity(entry) - 1; slot >= 0; slot--) {
                long address = PageTable.slotAddress(entry, slot);
                long word = Memory.getLong(address);
                if (Header.owner(word) == bits) {
                    // Release: pairs with the acquire in Access.locate, for a thread that had the reference already.
                    Memory.putLongRelease(address, word ^ bits);
                }
            }
        }
    }
}
