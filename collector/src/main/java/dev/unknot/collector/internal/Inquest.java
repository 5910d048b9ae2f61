package dev.unknot.collector.internal;

import dev.unknot.collector.GcDebug;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.PauseSharing;
import dev.unknot.rc.internal.Trash;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.LongHashSet;

/**
 * Decides what becomes of doomed objects when some have finalizers or weak references, in one pause. The collecting
 * mutator is inside its gate, and gets the errands.
 */
final class Inquest {
    private final Space space;
    private final PageTable table;
    private final Deaths deaths;
    private final CollectionRun collection;
    private final BoundMutator m;
    private final PauseSharing sharing;
    /** In address order, for the most part. Some have been rescued since. */
    private final @Borrowed long[] doomed;

    Inquest(Space space, Deaths deaths, CollectionRun collection, BoundMutator m, @Borrowed long[] doomed) {
        this.space = space;
        this.table = space.table;
        this.deaths = deaths;
        this.collection = collection;
        this.m = m;
        this.doomed = doomed;
        sharing = new PauseSharing(space);
    }

    /** Returns how many do not survive, stores and those held for finalizers included. */
    long hold(Ephemerons ephemerons, Trash trash) {
        spareForLegacyFinalizers();
        pickOrderedFinalizers();
        clearWeakReferences(ephemerons.deadKeysAndTheirHolders());
        long lost = holdForFinalizers();
        if (collection.debugs(GcDebug.SAVE_ALL)) {
            save();
        } else {
            lost += condemn(trash);
        }
        m.forgetCondemned(table);
        return lost;
    }

    /** Once no object has a borrowed age. */
    void fileSurvivors() {
        if (collection.survivorAge != Header.MIDDLE) {
            return;
        }
        for (long object : doomed) {
            if (is(object, Header.MIDDLE)) {
                space.middle.add(table.page(Slots.page(object)), Slots.slot(object));
            }
        }
    }

    private void spareForLegacyFinalizers() {
        long[] legacy = select(Header.DOOMED, Header.LEGACY);
        if (legacy.length == 0) {
            return;
        }
        Arrays.stream(legacy).forEach(flood(Header.DOOMED, Header.MARKED)::from);
        for (long object : select(Header.MARKED, 0)) {
            sharing.share(object);
            Census.setAge(table.address(object), collection.survivorAge);
            if (!isStore(object)) {
                collection.spared.addLong(object);
            }
        }
    }

    /**
     * Picks one object in each component that no other ordered finalizer reaches, and spares all that those reach. The
     * first flood finds candidates of which no earlier one reaches a later. The second, in reverse, drops each that a
     * later one reaches. Each visits an object once.
     */
    private void pickOrderedFinalizers() {
        LongArrayList candidates = new LongArrayList();
        Flood first = flood(Header.DOOMED, Header.MARKED);
        for (long object : deaths.finalizers.oldestFirst(m, select(Header.DOOMED, Header.ORDERED))) {
            if (is(object, Header.DOOMED)) {
                candidates.addLong(object);
                first.from(object);
            }
        }
        collection.watched = candidates.isEmpty() ? CollectionRun.NONE : select(Header.MARKED, 0);
        LongArrayList picked = new LongArrayList();
        Flood second = flood(Header.MARKED, collection.survivorAge);
        for (int i = candidates.size() - 1; i >= 0; i--) {
            long object = candidates.getLong(i);
            if (is(object, Header.MARKED)) {
                second.from(object);
                picked.addLong(take(object));
            }
        }
        // An entry and its key may both have been reached through objects that an earlier step spared.
        Arrays.stream(collection.watched).forEach(second::from);
        collection.picked = picked.toLongArray();
    }

    /** Those that are trash themselves go first, so that their callbacks never run. */
    private void clearWeakReferences(LongHashSet untracked) {
        long[] hooked = select(Header.DOOMED, Header.HOOKED);
        for (long object : hooked) {
            if (Weak.isReference(layoutOf(object).id)) {
                deaths.weakLists.unlink(m, object, table.address(object));
            }
        }
        LongStream.concat(Arrays.stream(hooked), untracked.stream().mapToLong(object -> object))
                .forEach(object -> {
                    if (layoutOf(object).weakList != 0) {
                        deaths.weakLists.clearAllTo(m, object, table.address(object));
                    }
                });
    }

    /** What a finalizer could reach leaves its generation, with a count that the collection owns. */
    private long holdForFinalizers() {
        long[] finalizable = select(Header.DOOMED, Header.FINALIZABLE);
        // Saved objects would count as outside owners of the rest.
        long[] roots = finalizable.length > 0 && collection.debugs(GcDebug.SAVE_ALL) ? doomed : finalizable;
        Arrays.stream(roots).forEach(flood(Header.DOOMED, Header.HELD)::from);
        collection.held = finalizable.length == 0 ? CollectionRun.NONE : select(Header.HELD, 0);
        collection.finalizable = deaths.finalizers.oldestFirst(m, finalizable);
        for (long object : collection.held) {
            collection.awaiting += isStore(take(object)) ? 0 : 1;
        }
        return collection.held.length;
    }

    private void save() {
        long[] saved = select(Header.DOOMED, 0);
        for (long object : saved) {
            Census.setAge(table.address(object), collection.survivorAge);
            if (!isStore(object)) {
                collection.foundDead(object, layoutOf(object));
            }
            if (!Types.isHidden(layoutOf(object).id)) {
                collection.save(take(object));
            }
        }
    }

    /** Kills the rest, and chains each run of them that shares a page. */
    private long condemn(Trash trash) {
        long[] dead = select(Header.DOOMED, 0);
        for (long object : dead) {
            long address = table.address(object);
            if ((Memory.getLong(address + Header.META) & Header.HOOKED) != 0) {
                deaths.clearWeakReferences(m, object, address);
                deaths.destroyLater(m, address);
            }
            if (!isStore(object)) {
                collection.foundDead(object, layoutOf(object));
            }
        }
        for (int first = 0, i = 0; i < dead.length; i++) {
            long address = table.address(dead[i]);
            long word = Memory.getLong(address);
            boolean last = i + 1 == dead.length || Slots.page(dead[i + 1]) != Slots.page(dead[i]);
            trash.note(isStore(dead[i]) ? 1 : 0, Header.isConfined(word));
            Memory.putLong(address, Header.dead(word));
            Memory.putLong(
                    address + Header.META,
                    Header.withLink(Memory.getLong(address + Header.META), last ? Slots.NONE : Slots.id(dead[i + 1])));
            if (last) {
                // Counts here include those of errands and of the collection, so assume that edges lead out.
                trash.add(Slots.id(dead[first]), address, i + 1 - first, 1);
                first = i + 1;
            }
        }
        return dead.length;
    }

    /** Shares an object, and adds a count that the collection owns. */
    private @Owned long take(@Borrowed long object) {
        sharing.share(object);
        return m.addCount(object);
    }

    /** Those of this age; with any of these flags, unless that is none. */
    private @Borrowed long[] select(int age, long flags) {
        int count = 0;
        for (long object : doomed) {
            count += matches(object, age, flags) ? 1 : 0;
        }
        long[] selected = count == doomed.length ? doomed : new long[count];
        for (int i = 0, found = 0; found < count && count != doomed.length; i++) {
            if (matches(doomed[i], age, flags)) {
                selected[found++] = doomed[i];
            }
        }
        return selected;
    }

    private boolean matches(@Borrowed long object, int age, long flags) {
        long meta = Memory.getLong(table.address(object) + Header.META);
        return Header.hasAge(meta, Header.only(age)) && (flags == 0 || (meta & flags) != 0);
    }

    private boolean is(@Borrowed long object, int age) {
        return matches(object, age, 0);
    }

    private boolean isStore(@Borrowed long object) {
        return layoutOf(object).id == Types.STORE;
    }

    private Layout layoutOf(@Borrowed long object) {
        return m.layoutAt(table.address(object));
    }

    private Flood flood(int from, int to) {
        return new Flood(table, m, from, to);
    }
}
