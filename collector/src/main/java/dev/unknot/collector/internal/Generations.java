package dev.unknot.collector.internal;

import dev.unknot.heap.Owned;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import org.jspecify.annotations.Nullable;

/** Listing, counting and moving whole generations, with the world stopped. */
final class Generations {
    private static final int MAX_LISTING = Integer.MAX_VALUE - 8;

    private final Space space;
    private final Census census;
    private long listersOwner;

    Generations(Space space, Census census) {
        this.space = space;
        this.census = census;
    }

    /** Without containers' stores; and for a listing, without what other mutators have confined. */
    long size(int age, boolean listing) {
        long size = 0;
        for (census.start(age); census.nextPage(); ) {
            for (int i = census.gather(Header.ages(age, age)) - 1; i >= 0; i--) {
                size += isVisible(census.addresses[i], listing) ? 1 : 0;
            }
        }
        return size;
    }

    @Owned
    long[] list(int age, @Nullable Owner lister) {
        listersOwner = lister == null ? 0 : lister.bits;
        long size = size(age, true);
        if (size > MAX_LISTING) {
            throw new IllegalStateException(
                    "Generation " + age + " has " + size + " objects, and a listing holds at most " + MAX_LISTING);
        }
        long[] objects = new long[(int) size];
        int listed = 0;
        for (census.start(age); census.nextPage(); ) {
            for (int i = 0, found = census.gather(Header.ages(age, age)); i < found; i++) {
                if (!isVisible(census.addresses[i], true)) {
                    continue;
                }
                long word = Memory.getLong(census.addresses[i]);
                Memory.putLong(census.addresses[i], Header.count(word) == Header.IMMORTAL ? word : word + 1);
                objects[listed++] = Header.reference(word, census.id(i));
            }
        }
        return objects;
    }

    void freeze() {
        move(Header.ages(Header.YOUNG, Header.OLD), Header.PERMANENT);
        space.young.clear();
        space.middle.clear();
    }

    /** Returns how many objects it moved. */
    long unfreeze() {
        return move(Header.ages(Header.PERMANENT, Header.PERMANENT), Header.OLD);
    }

    private boolean isVisible(long address, boolean listing) {
        if (Header.type(Memory.getLong(address + Header.META)) == Types.STORE) {
            return false;
        }
        long word = Memory.getLong(address);
        return !listing || !Header.isConfined(word) || Header.owner(word) == listersOwner;
    }

    private long move(int fromAges, int toAge) {
        long moved = 0;
        for (census.start(Header.PERMANENT); census.nextPage(); ) {
            int found = census.gather(fromAges);
            for (int i = 0; i < found; i++) {
                long meta = census.addresses[i] + Header.META;
                Memory.putLong(meta, Header.withAge(Memory.getLong(meta), toAge));
            }
            moved += found;
        }
        return moved;
    }
}
