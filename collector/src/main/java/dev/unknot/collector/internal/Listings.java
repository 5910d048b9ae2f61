package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.internal.BoundMutator;
import java.util.Arrays;
import java.util.function.LongPredicate;
import org.agrona.collections.LongArrayList;

/**
 * Lists objects for one mutator, with the world stopped. It leaves out what other mutators have confined, and looks
 * through the hidden parts of containers.
 */
final class Listings {
    private static final int MAX_LISTING = Integer.MAX_VALUE - 8;

    private final Space space;
    private final Census census;
    private final BoundMutator lister;
    private final long owner;

    Listings(Space space, Census census, BoundMutator lister) {
        this.lister = lister;
        this.space = space;
        this.census = census;
        owner = lister.confinedTo == null ? 0 : lister.confinedTo.bits;
    }

    @Owned
    long[] generations(int youngest, int oldest) {
        return retained(matching(oldest, Header.ages(youngest, oldest), address -> true));
    }

    @Owned
    long[] referrers(@Borrowed long target) {
        return retained(matching(
                Header.UNTRACKED,
                Header.ages(Header.YOUNG, Header.UNTRACKED),
                address -> Graph.anyEdge(space, address, ref -> ref == target)));
    }

    @Owned
    long[] referents(@Borrowed long holder) {
        LongArrayList found = new LongArrayList();
        long address = space.table.findLive(holder);
        if (address != PageTable.NOWHERE) {
            Graph.anyEdge(space, address, ref -> !found.addLong(ref));
        }
        return retained(found.toLongArray());
    }

    /** Adds a count to each that lives, and leaves out the rest. */
    @Owned
    long[] retained(@Borrowed long[] objects) {
        int live = 0;
        for (long object : objects) {
            long address = space.table.findLive(object);
            if (address != PageTable.NOWHERE && lister.reenter(object)) {
                long word = Memory.getLong(address);
                Memory.putLong(address, Header.count(word) == Header.IMMORTAL ? word : word + 1);
                objects[live++] = object;
                lister.counted(object, true);
            }
        }
        return live == objects.length ? objects : Arrays.copyOf(objects, live);
    }

    private @Borrowed long[] matching(int oldest, int ages, LongPredicate test) {
        LongArrayList found = new LongArrayList();
        for (census.start(oldest); census.nextPage(); ) {
            for (int i = 0, count = census.gather(ages); i < count; i++) {
                long address = census.addresses[i];
                if (!isVisible(address) || !test.test(address)) {
                    continue;
                }
                if (found.size() == MAX_LISTING) {
                    throw new IllegalStateException("A listing holds at most " + MAX_LISTING + " objects");
                }
                found.addLong(Header.reference(Memory.getLong(address), census.id(i)));
            }
        }
        return found.toLongArray();
    }

    private boolean isVisible(long address) {
        long word = Memory.getLong(address);
        return !isHidden(address) && (!Header.isConfined(word) || Header.owner(word) == owner);
    }

    static boolean isHidden(long address) {
        return Types.isHidden(Header.type(Memory.getLong(address + Header.META)));
    }
}
