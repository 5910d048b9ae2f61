package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Trash;
import java.util.Arrays;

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
 * The first two steps read memory in address order, and only a rescue follows edges. Unless finalizers or weak
 * references call for an {@link Inquest}, a pass allocates nothing once under way.
 */
final class CyclePass {
    private static final int DOOMED = Header.only(Header.DOOMED);

    private static final int DEFERRED_WORDS = 512;
    private static final int INQUEST_LISTS = 3;

    private final Space space;
    private final PageTable table;
    private final Census census;
    private final Deaths deaths;
    private final Untracking untracking;

    /** Edges, as target address then reference, that wait to be followed in one tight loop, where misses overlap. */
    private final long[] deferred = new long[DEFERRED_WORDS];

    private Layout[] layouts = {};
    private int generation;
    private int candidateAges;
    private int survivorAge;
    private long candidates;
    private long doomed;
    /** The second header words of all that the scan has doomed, or-ed. */
    private long doomedFlags;

    private long edgesVisited;

    /** Rescued objects whose edges are still to be followed: a stack through their headers. */
    private long rescued = Slots.NONE;

    CyclePass(Space space, Census census, Deaths deaths) {
        this.deaths = deaths;
        this.space = space;
        this.table = space.table;
        this.census = census;
        untracking = new Untracking(table, census);
    }

    /** Moves the survivors up and the dead into {@code trash}, and leaves the rest to the collection. */
    void run(CollectionRun collection, BoundMutator m, Trash trash, World.Pause pause) {
        generation = collection.generation;
        candidateAges = Header.ages(Header.YOUNG, generation);
        survivorAge = collection.survivorAge;
        candidates = 0;
        doomed = 0;
        doomedFlags = 0;
        census.start(generation);
        trash.prepare(census.maxPages());
        space.middle.reserve(space.young.size());
        Layout[] counting = space.types.all();
        Layout[] scanning = space.types.hasEphemerons() ? withoutEphemeronEdges(counting) : counting;

        pause.beginEdit();
        layouts = counting;
        while (census.nextPage()) {
            countInsideEdges();
        }
        layouts = scanning;
        for (census.start(generation); census.nextPage(); ) {
            scan();
        }
        layouts = counting;
        if (space.types.hasEphemerons()
                || (doomed > 0 && ((doomedFlags & Header.NOTICED) != 0 || collection.wantsEachObject()))) {
            holdInquest(collection, m, trash, roomForInquest(pause));
        } else {
            for (census.start(generation); doomed > 0 && census.nextPage(); ) {
                condemn(trash);
            }
            collection.foundDead(doomed - trash.stores());
        }
        trash.detachFromConfined();
        untracking.run(generation, survivorAge);
        fileSurvivors();
        pause.endEdit();
    }

    /** After finalizers have run: the same for the objects that they could reach. */
    void runAgain(CollectionRun collection, BoundMutator m, Trash trash, World.Pause pause) {
        trash.prepare(0);
        m.enter();
        try {
            Recount recount = new Recount(table, m, collection);
            pause.beginEdit();
            Inquest inquest = new Inquest(space, deaths, collection, m, recount.run(collection));
            long[] held = collection.held;
            collection.awaiting = 0;
            inquest.hold(new Ephemerons(table, m), trash);
            collection.outlived = Arrays.stream(held)
                    .filter(object -> table.findLive(object) != PageTable.NOWHERE)
                    .toArray();
            inquest.fileSurvivors();
            trash.detachFromConfined();
            pause.endEdit();
        } finally {
            m.stepOut();
        }
    }

    long survivors() {
        return candidates - doomed;
    }

    /** Over all passes. Each of a candidate's slots counts once. */
    long edgesVisited() {
        return edgesVisited;
    }

    /** So that the scan passes over their values at no cost. {@link Ephemerons} decides on those. */
    private static Layout[] withoutEphemeronEdges(Layout[] layouts) {
        Layout[] changed = layouts.clone();
        changed[Types.EPHEMERON] = layouts[Types.LONG];
        return changed;
    }

    /** A list for the doomed, if the JVM has room for that and the inquest's copies. If not, they survive this pass. */
    private long[] roomForInquest(World.Pause pause) {
        try {
            int length = (int) Math.min(doomed, Integer.MAX_VALUE);
            long[][] room = new long[INQUEST_LISTS][length];
            return room[0];
        } catch (OutOfMemoryError e) {
            for (census.start(generation); census.nextPage(); ) {
                for (int i = census.gather(DOOMED) - 1; i >= 0; i--) {
                    Census.setAge(census.addresses[i], survivorAge);
                }
            }
            doomed = 0;
            fileSurvivors();
            pause.endEdit();
            throw e;
        }
    }

    private void holdInquest(CollectionRun collection, BoundMutator m, Trash trash, long[] listed) {
        int size = 0;
        for (census.start(generation); size < listed.length && census.nextPage(); ) {
            for (int i = 0, found = census.gather(DOOMED); i < found; i++) {
                listed[size++] = Header.reference(Memory.getLong(census.addresses[i]), census.id(i));
            }
        }
        m.enter();
        try {
            Ephemerons ephemerons = new Ephemerons(table, m);
            if (space.types.hasEphemerons()) {
                ephemerons.findSurvivors(census, generation, survivorAge);
                ephemerons.rescueValues(listed, survivorAge);
            }
            doomed = new Inquest(space, deaths, collection, m, listed).hold(ephemerons, trash);
            ephemerons.restoreUntracked();
        } finally {
            m.stepOut();
        }
    }

    private void countInsideEdges() {
        long[] entries = table.entries();
        long first = census.address(0);
        long size = Page.slotSize(census.page());
        int ages = candidateAges;
        int found = 0;
        long edgeBytes = 0;
        int pending = 0;
        for (int base = 0; base < census.capacity(); base += Long.SIZE) {
            for (long bits = census.slotsToTry(base); bits != 0; bits &= bits - 1) {
                long address = first + (base + Long.numberOfTrailingZeros(bits)) * size;
                if (!Census.isLiveWithAge(address, ages)) {
                    continue;
                }
                long end = edgesEnd(address);
                found++;
                edgeBytes += end - Layout.firstEdge(address);
                for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
                    long ref = Memory.getLong(edge);
                    if (Refs.isObject(ref) && (pending = defer(pending, ref, entries)) == DEFERRED_WORDS) {
                        pending = countDeferred(pending);
                    }
                }
            }
        }
        countDeferred(pending);
        candidates += found;
        edgesVisited += edgeBytes / Long.BYTES;
    }

    /** Returns the words now pending: none. */
    private int countDeferred(int pending) {
        int ages = candidateAges;
        long[] edges = deferred;
        for (int i = 0; i < pending; i += 2) {
            long target = edges[i];
            long meta = Memory.getLong(target + Header.META);
            if (Header.hasAge(meta, ages) && Header.isLive(Memory.getLong(target), edges[i + 1])) {
                Memory.putLong(target + Header.META, meta + Header.ONE_TRIAL);
            }
        }
        return 0;
    }

    private void scan() {
        long first = census.address(0);
        long size = Page.slotSize(census.page());
        int page = Page.number(census.page());
        int ages = candidateAges;
        int found = 0;
        long flags = 0;
        int pending = 0;
        for (int base = 0; base < census.capacity(); base += Long.SIZE) {
            for (long bits = census.slotsToTry(base); bits != 0; bits &= bits - 1) {
                long address = first + (base + Long.numberOfTrailingZeros(bits)) * size;
                long count = Header.count(Memory.getLong(address));
                long meta = Memory.getLong(address + Header.META);
                if (count == 0 || !Header.hasAge(meta, ages)) {
                    continue;
                }
                // A count below the trial means a release too many. Sparing the object is the safe answer to that.
                if (count == Header.trial(meta) && count != Header.IMMORTAL) {
                    Memory.putLong(address + Header.META, Header.withAge(meta, Header.DOOMED));
                    found++;
                    flags |= meta;
                } else {
                    Memory.putLong(address + Header.META, Header.withAge(meta, survivorAge));
                    pending = reachTargets(address, page, pending);
                }
            }
        }
        doomed += found;
        doomedFlags |= flags;
        followRescued(pending);
    }

    /** An edge within the page is followed at once, for its target may be the next to be scanned. */
    private int reachTargets(long address, int page, int alreadyPending) {
        long[] entries = table.entries();
        int pending = alreadyPending;
        for (long edge = Layout.firstEdge(address), end = edgesEnd(address); edge != end; edge += Long.BYTES) {
            long ref = Memory.getLong(edge);
            if (!Refs.isObject(ref)) {
                continue;
            }
            if (Slots.page(ref) == page) {
                reach(ref, PageTable.findInPause(entries, ref));
            } else if ((pending = defer(pending, ref, entries)) == DEFERRED_WORDS) {
                pending = reachDeferred(pending);
            }
        }
        return pending;
    }

    private void followRescued(int alreadyPending) {
        long[] entries = table.entries();
        int pending = alreadyPending;
        while (pending > 0 || rescued != Slots.NONE) {
            if (rescued == Slots.NONE) {
                pending = reachDeferred(pending);
                continue;
            }
            long address = table.address(rescued);
            long meta = Memory.getLong(address + Header.META);
            rescued = Header.link(meta);
            doomed--;
            Memory.putLong(address + Header.META, Header.withAge(meta, survivorAge));
            for (long edge = Layout.firstEdge(address), end = edgesEnd(address); edge != end; edge += Long.BYTES) {
                long ref = Memory.getLong(edge);
                if (Refs.isObject(ref) && (pending = defer(pending, ref, entries)) == DEFERRED_WORDS) {
                    pending = reachDeferred(pending);
                }
            }
        }
    }

    /** Returns the words now pending: none. */
    private int reachDeferred(int pending) {
        long[] edges = deferred;
        for (int i = 0; i < pending; i += 2) {
            reach(edges[i + 1], edges[i]);
        }
        return 0;
    }

    private void reach(@Borrowed long ref, long target) {
        if (target == PageTable.NOWHERE || !Header.isLive(Memory.getLong(target), ref)) {
            return;
        }
        long meta = Memory.getLong(target + Header.META);
        if (Header.hasAge(meta, DOOMED)) {
            Memory.putLong(target + Header.META, Header.withLink(meta, rescued));
            rescued = Slots.id(ref);
        } else if (Header.hasAge(meta, candidateAges)) {
            Memory.putLong(target + Header.META, Header.withoutTrial(meta));
        }
    }

    /** Returns the words now pending. */
    private int defer(int pending, @Borrowed long ref, long[] entries) {
        long target = PageTable.findInPause(entries, ref);
        if (target == PageTable.NOWHERE) {
            return pending;
        }
        deferred[pending] = target;
        deferred[pending + 1] = ref;
        return pending + 2;
    }

    /** Kills a page's trash. It goes backwards, to chain it in address order. */
    private void condemn(Trash trash) {
        long first = census.address(0);
        long size = Page.slotSize(census.page());
        int page = Page.number(census.page());
        long head = Slots.NONE;
        long tail = PageTable.NOWHERE;
        long edgesLessCounts = 0;
        long words = 0;
        int found = 0;
        int stores = 0;
        for (int base = (census.capacity() - 1) & -Long.SIZE; base >= 0; base -= Long.SIZE) {
            for (long bits = Long.reverse(census.slotsToTry(base)); bits != 0; bits &= bits - 1) {
                int slot = base + Long.SIZE - 1 - Long.numberOfTrailingZeros(bits);
                long address = first + slot * size;
                long meta = Memory.getLong(address + Header.META);
                // Only a live object is ever doomed.
                if (!Header.hasAge(meta, DOOMED)) {
                    continue;
                }
                long word = Memory.getLong(address);
                edgesLessCounts += layouts[Header.type(meta)].objectsHeld(address) - Header.count(word);
                words |= word;
                stores += Header.type(meta) == Types.STORE ? 1 : 0;
                tail = found++ == 0 ? address : tail;
                Memory.putLong(address, Header.dead(word));
                Memory.putLong(address + Header.META, Header.withLink(meta, head));
                head = Slots.id(page, slot);
            }
        }
        if (found > 0) {
            trash.add(head, tail, found, edgesLessCounts);
            trash.note(stores, Header.isConfined(words));
        }
    }

    private long edgesEnd(long address) {
        return layouts[Header.type(Memory.getLong(address + Header.META))].edgesEnd(address);
    }

    private void fileSurvivors() {
        if (generation > Header.YOUNG) {
            space.middle.clear();
        } else if (survivors() > 0) {
            for (census.start(Header.YOUNG); census.nextPage(); ) {
                for (int i = census.gather(Header.only(Header.MIDDLE)) - 1; i >= 0; i--) {
                    space.middle.add(census.page(), census.slot(i));
                }
            }
        }
        space.young.clear();
    }
}
