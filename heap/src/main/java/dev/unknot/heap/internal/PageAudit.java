package dev.unknot.heap.internal;

import java.util.BitSet;

/** Checks the equations in {@link Page}, {@link PageSet} and {@link Header}, with the world stopped. */
public final class PageAudit {
    private final Space space;
    private long objects;
    private long bytes;

    private PageAudit(Space space) {
        this.space = space;
    }

    /** Checks every page, and that together they hold what the heap's totals say. */
    public static void check(Space space, long expectedObjects, long expectedBytes) {
        PageAudit audit = new PageAudit(space);
        long pageBytes = 0;
        for (int number = 1; number < space.table.limit(); number++) {
            long page = space.table.page(number);
            if (page != Page.NONE) {
                audit.checkPage(page);
                pageBytes += (long) Page.blocks(page) * Page.BYTES;
            }
        }
        Quarantine quarantine = space.quarantine;
        if (quarantine != null) {
            quarantine.checkPoison();
            audit.objects -= quarantine.slots();
            audit.bytes -= quarantine.bytes();
        }
        requireEqual("objects in pages", audit.objects, expectedObjects);
        requireEqual("bytes in pages", audit.bytes, expectedBytes);
        requireEqual("bytes of blocks", pageBytes + space.segments.freeBytes(), space.segments.reservedBytes());
    }

    private void checkPage(long page) {
        int capacity = Page.capacity(page);
        BitSet free = new BitSet(capacity);
        walk(page, Page.firstFree(page), free);
        walk(page, Page.firstRemote(page), free);
        requireEqual("occupied slots in page " + Page.number(page), capacity - free.cardinality(), Page.occupied(page));
        for (int slot = free.nextClearBit(0); slot < capacity; slot = free.nextClearBit(slot + 1)) {
            long address = Page.slot(page, slot, Page.slotSize(page));
            if (Header.count(Memory.getLong(address)) != 0) {
                checkOwner(page, slot, Memory.getLong(address));
                checkObject(page, slot, Memory.getLong(address + Header.META));
            }
        }
        objects += Page.occupied(page);
        bytes += (long) Page.occupied(page) * Page.slotSize(page);
    }

    private void checkOwner(long page, int slot, long word) {
        require(!Header.isLocked(word), page, slot, "is locked in a pause");
        require(!Header.isConfined(word) || space.owners.of(word) != null, page, slot, "has outlived its owner's id");
    }

    private void checkObject(long page, int slot, long meta) {
        require(space.types.isDeclared(Header.type(meta)), page, slot, "has no type");
        require(
                Header.hasAge(meta, Header.ages(Header.YOUNG, Header.UNTRACKED) | Header.only(Header.HELD)),
                page,
                slot,
                "has no age");
        require(Header.trial(meta) == 0, page, slot, "has a trial count outside a pass");
        require(
                Bins.isTracked(Page.bin(page)) || Header.hasAge(meta, Header.only(Header.UNTRACKED)),
                page,
                slot,
                "is tracked, in a page that passes skip");
        requireListed(space.young, Header.YOUNG, page, slot, meta);
        requireListed(space.middle, Header.MIDDLE, page, slot, meta);
    }

    private static void requireListed(PageSet set, int age, long page, int slot, long meta) {
        boolean listed = set.contains(page) && ((set.bits(page, slot / Long.SIZE) >>> slot) & 1) != 0;
        require(listed || !Header.hasAge(meta, Header.only(age)), page, slot, "is missing from its generation");
    }

    private void walk(long page, long first, BitSet free) {
        for (long id = first; id != Slots.NONE; ) {
            int slot = Slots.slot(id);
            long address = PageTable.findInPause(space.table.entries(), id);
            require(Slots.page(id) == Page.number(page) && address != PageTable.NOWHERE, page, slot, "is not here");
            require(!free.get(slot), page, slot, "is free twice");
            require(Header.count(Memory.getLong(address)) == 0, page, slot, "is free, with a count");
            free.set(slot);
            id = Header.link(Memory.getLong(address + Header.META));
        }
    }

    private static void require(boolean holds, long page, int slot, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(
                    "The heap is corrupt: slot " + slot + " of page " + Page.number(page) + " " + otherwise);
        }
    }

    private static void requireEqual(String what, long found, long expected) {
        if (found != expected) {
            throw new IllegalStateException("The heap is corrupt: " + found + " " + what + ", expected " + expected);
        }
    }
}
