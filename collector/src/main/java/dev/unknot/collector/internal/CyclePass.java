package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.internal.Trash;

/**
 * Finds the dead cycles among the candidates, the tracked objects up to some generation, with the world stopped.
 *
 * <ol>
 *   <li>Count, in each candidate's trial field, the edges that reach it from candidates.
 *   <li>Scan. A candidate whose count differs from its trial has an outside owner, and survives. A survivor clears the
 *       trials of its targets, so that those ahead will survive in their turn, and rescues those already doomed.
 *   <li>What is still doomed is trash.
 * </ol>
 *
 * The first two steps read memory in address order, and only a rescue follows edges. Once under way, a pass allocates
 * nothing, so it cannot fail halfway.
 */
final class CyclePass {
    private static final int DOOMED = Header.ages(Header.DOOMED, Header.DOOMED);

    private final Space space;
    private final PageTable table;
    private final Types types;
    private final Census census;

    private int generation;
    private int candidateAges;
    private int survivorAge;
    private long candidates;
    private long doomed;
    private long edgesVisited;

    /** Rescued objects whose edges are still to be followed: a stack through their headers. */
    private long rescued = Slots.NONE;

    CyclePass(Space space, Census census) {
        this.space = space;
        this.table = space.table;
        this.types = space.types;
        this.census = census;
    }

    /** Moves the survivors up, and the dead into {@code trash}. */
    void run(int generation, Trash trash) {
        this.generation = generation;
        candidateAges = Header.ages(Header.YOUNG, generation);
        survivorAge = Math.min(generation + 1, Header.OLD);
        candidates = 0;
        doomed = 0;
        census.start(generation);
        trash.prepare(census.maxPages());
        space.middle.reserve(space.young.size());

        while (census.nextPage()) {
            countInsideEdges(census.gather(candidateAges));
        }
        for (census.start(generation); census.nextPage(); ) {
            scan(census.gather(candidateAges));
        }
        for (census.start(generation); doomed > 0 && census.nextPage(); ) {
            condemn(census.gather(DOOMED), trash);
        }
        fileSurvivors();
    }

    long dead() {
        return doomed;
    }

    long survivors() {
        return candidates - doomed;
    }

    /** Over all passes. Each of a candidate's slots counts once. */
    long edgesVisited() {
        return edgesVisited;
    }

    private void countInsideEdges(int found) {
        long edgeBytes = 0;
        for (int i = 0; i < found; i++) {
            long address = census.address(i);
            Layout layout = types.of(Memory.getLong(address + Header.META));
            long edge = layout.firstEdge(address);
            long end = layout.edgesEnd(address);
            edgeBytes += end - edge;
            for (; edge != end; edge += Long.BYTES) {
                long target = table.findLive(Memory.getLong(edge));
                if (target != PageTable.NOWHERE) {
                    long meta = Memory.getLong(target + Header.META);
                    if (Header.hasAge(meta, candidateAges)) {
                        Memory.putLong(target + Header.META, meta + Header.ONE_TRIAL);
                    }
                }
            }
        }
        candidates += found;
        edgesVisited += edgeBytes / Long.BYTES;
    }

    private void scan(int found) {
        for (int i = 0; i < found; i++) {
            long address = census.address(i);
            long count = Header.count(Memory.getLong(address));
            long meta = Memory.getLong(address + Header.META);
            // A count below the trial means a release too many. Sparing the object is the safe answer to that.
            if (count == Header.trial(meta) && count != Header.IMMORTAL) {
                Memory.putLong(address + Header.META, Header.withAge(meta, Header.DOOMED));
                doomed++;
            } else {
                survive(address, meta);
                if (rescued != Slots.NONE) {
                    followRescued();
                }
            }
        }
    }

    private void followRescued() {
        do {
            long address = table.address(rescued);
            long meta = Memory.getLong(address + Header.META);
            rescued = Header.link(meta);
            doomed--;
            survive(address, meta);
        } while (rescued != Slots.NONE);
    }

    private void survive(long address, long ownMeta) {
        Memory.putLong(address + Header.META, Header.withAge(ownMeta, survivorAge));
        Layout layout = types.of(ownMeta);
        for (long edge = layout.firstEdge(address), end = layout.edgesEnd(address); edge != end; edge += Long.BYTES) {
            long ref = Memory.getLong(edge);
            long target = table.findLive(ref);
            if (target == PageTable.NOWHERE) {
                continue;
            }
            long meta = Memory.getLong(target + Header.META);
            if (Header.hasAge(meta, DOOMED)) {
                Memory.putLong(target + Header.META, Header.withLink(meta, rescued));
                rescued = Slots.id(ref);
            } else if (Header.hasAge(meta, candidateAges)) {
                Memory.putLong(target + Header.META, Header.withoutTrial(meta));
            }
        }
    }

    /** Kills a page's trash, and chains it in address order. */
    private void condemn(int found, Trash trash) {
        long next = Slots.NONE;
        for (int i = found - 1; i >= 0; i--) {
            long address = census.address(i);
            Memory.putLong(address, Header.dead(Memory.getLong(address)));
            Memory.putLong(address + Header.META, Header.withLink(Memory.getLong(address + Header.META), next));
            next = census.id(i);
        }
        if (found > 0) {
            trash.add(next, census.address(found - 1), found);
        }
    }

    private void fileSurvivors() {
        if (generation > Header.YOUNG) {
            space.middle.clear();
        } else if (survivors() > 0) {
            for (census.start(Header.YOUNG); census.nextPage(); ) {
                for (int i = census.gather(Header.ages(Header.MIDDLE, Header.MIDDLE)) - 1; i >= 0; i--) {
                    space.middle.add(census.page(), census.slot(i));
                }
            }
        }
        space.young.clear();
    }
}
