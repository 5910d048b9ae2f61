package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Space;

/** Counting and moving whole generations, with the world stopped. */
final class Generations {

    private final Space space;
    private final Census census;

    Generations(Space space, Census census) {
        this.space = space;
        this.census = census;
    }

    /** Without the hidden parts of containers. */
    long size(int age) {
        long size = 0;
        for (census.start(age); census.nextPage(); ) {
            for (int i = census.gather(Header.only(age)) - 1; i >= 0; i--) {
                size += Listings.isHidden(census.addresses[i]) ? 0 : 1;
            }
        }
        return size;
    }

    void freeze() {
        move(Header.ages(Header.YOUNG, Header.OLD), Header.PERMANENT);
        space.young.clear();
        space.middle.clear();
    }

    /** Returns how many objects it moved. */
    long unfreeze() {
        return move(Header.only(Header.PERMANENT), Header.OLD);
    }

    private long move(int fromAges, int toAge) {
        long moved = 0;
        for (census.start(Header.PERMANENT); census.nextPage(); ) {
            int found = census.gather(fromAges);
            for (int i = 0; i < found; i++) {
                Census.setAge(census.addresses[i], toAge);
            }
            moved += found;
        }
        return moved;
    }
}
