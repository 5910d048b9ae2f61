package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Trash;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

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
 * Each step reads memory in address order, and only a rescue follows edges. A large pass shares its pages out among a
 * {@link Team}. Unless finalizers or weak references call for an {@link Inquest}, a pass needs no JVM memory once under
 * way.
 */
final class CyclePass {
    private static final int DOOMED = Header.only(Header.DOOMED);

    private static final int INQUEST_LISTS = 3;
    /** About a millisecond's work. With less, a thread costs more to wake than it saves. */
    private static final int PAGES_A_THREAD = 64;

    private final Space space;
    private final PageTable table;
    private final Census census;
    private final Deaths deaths;
    private final Untracking untracking;
    private final Crew<PassWorker> crew;
    private final Team alone;

    /** Made for the first large pass. */
    private @Nullable Team together;

    private int generation;
    private int survivorAge;
    private long candidates;
    private long doomed;

    private long edgesVisited;

    CyclePass(Space space, Census census, Deaths deaths, Crew<PassWorker> crew) {
        this.crew = crew;
        alone = new Team(space, crew, 1);
        this.deaths = deaths;
        this.space = space;
        this.table = space.table;
        this.census = census;
        untracking = new Untracking(table, census);
    }

    /** Moves the survivors up and the dead into {@code trash}, and leaves the rest to the collection. */
    void run(CollectionRun collection, BoundMutator m, Trash trash, World.Pause pause) {
        generation = collection.generation;
        survivorAge = collection.survivorAge;
        census.start(generation);
        trash.prepare(census.maxPages());
        space.middle.reserve(space.young.size());
        Layout[] counting = space.types.all();
        Layout[] scanning = space.types.hasEphemerons() ? withoutEphemeronEdges(counting) : counting;
        int threads = Math.max(1, Math.min(crew.size(), census.maxPages() / PAGES_A_THREAD));
        Team team = teamOf(threads);
        team.start(collection, table.entries(), counting, scanning, Math.min(threads, team.size()));
        // Made here, where an error of the JVM does no harm.
        Consumer<PassWorker> count = worker -> worker.counting.run();
        Consumer<PassWorker> scan = worker -> worker.scanning.run();
        Consumer<PassWorker> condemn = worker -> worker.condemn(trash);

        pause.beginEdit();
        team.step(count);
        team.step(scan);
        candidates = team.candidates();
        doomed = team.doomed();
        edgesVisited += team.edgesVisited();
        if (space.types.hasEphemerons()
                || (doomed > 0 && ((team.doomedFlags() & Header.NOTICED) != 0 || collection.wantsEachObject()))) {
            holdInquest(collection, m, trash, roomForInquest(pause));
        } else if (doomed > 0) {
            team.step(condemn);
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

    private Team teamOf(int threads) {
        try {
            if (threads > 1 && together == null) {
                together = new Team(space, crew, crew.size());
            }
            return threads > 1 && together != null ? together : alone;
        } catch (OutOfMemoryError e) {
            return alone;
        }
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

    private void fileSurvivors() {
        if (generation > Header.YOUNG) {
            space.middle.clear();
        } else if (survivors() > candidates / 2) {
            space.middle.addAll(space.young);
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
