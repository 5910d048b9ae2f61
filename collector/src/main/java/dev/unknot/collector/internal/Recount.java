package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.rc.internal.BoundMutator;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * The cycle pass again, on just the objects that finalizers could reach, to find which are still dead. Trial counts are
 * sound on any set of objects. World stopped.
 */
final class Recount {
    private static final int DOOMED = Header.only(Header.DOOMED);
    private static final int IN_A_GENERATION = Header.ages(Header.YOUNG, Header.OLD);

    private final PageTable table;
    private final BoundMutator m;
    private final long[] members;
    private int size;

    /** Takes the JVM memory that it needs, and changes nothing. */
    Recount(PageTable table, BoundMutator m, CollectionRun collection) {
        this.table = table;
        this.m = m;
        long containers = LongStream.concat(Arrays.stream(collection.held), Arrays.stream(collection.watched))
                .filter(object -> storeOf(object) != Refs.NULL)
                .count();
        members = new long[Math.toIntExact(containers + collection.held.length + collection.watched.length)];
    }

    /** Returns all that it looked at. Those still dead are doomed, and the rest have the survivors' age. */
    @Borrowed
    long[] run(CollectionRun collection) {
        for (long object : collection.held) {
            // The collection's own count is no outside owner.
            enlist(object, Header.only(Header.HELD), Header.ONE_TRIAL);
        }
        for (long object : collection.watched) {
            enlist(object, IN_A_GENERATION, 0);
        }
        // A finalizer that grew a dead container gave it a new store.
        for (int i = size - 1; i >= 0; i--) {
            enlist(storeOf(members[i]), IN_A_GENERATION, 0);
        }
        for (int i = 0; i < size; i++) {
            countEdges(table.address(members[i]));
        }
        Flood revival = new Flood(table, m, Header.DOOMED, collection.survivorAge);
        for (int i = 0; i < size; i++) {
            long address = table.address(members[i]);
            long count = Header.count(Memory.getLong(address));
            if (count != Header.trial(Memory.getLong(address + Header.META)) || count == Header.IMMORTAL) {
                revival.from(members[i]);
            }
        }
        return size == members.length ? members : Arrays.copyOf(members, size);
    }

    private void enlist(@Borrowed long ref, int ages, long trial) {
        long address = table.findLive(ref);
        if (address != PageTable.NOWHERE && Header.hasAge(Memory.getLong(address + Header.META), ages)) {
            Memory.putLong(
                    address + Header.META,
                    Header.withAge(Memory.getLong(address + Header.META), Header.DOOMED) + trial);
            members[size++] = ref;
        }
    }

    private void countEdges(long address) {
        for (long edge = Layout.firstEdge(address), end = m.layoutAt(address).edgesEnd(address);
                edge != end;
                edge += Long.BYTES) {
            long target = table.findLive(Memory.getLong(edge));
            if (target != PageTable.NOWHERE && Header.hasAge(Memory.getLong(target + Header.META), DOOMED)) {
                Memory.putLong(target + Header.META, Memory.getLong(target + Header.META) + Header.ONE_TRIAL);
            }
        }
    }

    private @Borrowed(from = "ref") long storeOf(@Borrowed long ref) {
        long address = table.findLive(ref);
        return address != PageTable.NOWHERE && m.layoutAt(address) instanceof ContainerLayout
                ? Memory.getLong(address + ContainerLayout.STORE)
                : Refs.NULL;
    }
}
