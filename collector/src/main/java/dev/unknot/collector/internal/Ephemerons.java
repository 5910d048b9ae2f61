package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Bins;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.weak.internal.WeakLists;
import java.util.Arrays;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.LongHashSet;

/**
 * Rescues the values of live weak-key entries, which the scan passes over. World stopped.
 *
 * <p>A key may be untracked, and so may the way to it from its value. Then the untracked objects that only the doomed
 * and the entries hold are doomed too, for the length of the pause. They cannot form a cycle, so counting finds them.
 */
final class Ephemerons {
    private static final int UNTRACKED = Header.only(Header.UNTRACKED);

    private final PageTable table;
    private final BoundMutator m;
    /** The addresses of the entries that survived the scan. */
    private final LongArrayList entries = new LongArrayList();
    /** The addresses of untracked objects whose second header word is borrowed. */
    private final LongArrayList borrowed = new LongArrayList();

    private final LongArrayList doomedUntracked = new LongArrayList();

    Ephemerons(PageTable table, BoundMutator m) {
        this.table = table;
        this.m = m;
    }

    void findSurvivors(Census census, int generation, int survivorAge) {
        for (census.start(generation); census.nextPage(); ) {
            int found = Bins.isBuiltIn(Page.bin(census.page())) ? census.gather(Header.only(survivorAge)) : 0;
            for (int i = 0; i < found; i++) {
                if (m.layoutAt(census.addresses[i]).id == Types.EPHEMERON) {
                    entries.addLong(census.addresses[i]);
                }
            }
        }
    }

    void rescueValues(@Borrowed long[] doomed, int survivorAge) {
        if (entries.longStream().anyMatch(this::hasUntrackedKey)
                || Arrays.stream(doomed).map(table::address).anyMatch(this::hasUntrackedKey)) {
            entries.forEachLong(this::countUntrackedTargets);
            for (long object : doomed) {
                countUntrackedTargets(table.address(object));
            }
            for (int i = 0; i < doomedUntracked.size(); i++) {
                countUntrackedTargets(table.address(doomedUntracked.getLong(i)));
            }
        }
        entries.forEachLong(new Flood(table, m, Header.DOOMED, survivorAge)::fromEdgesOf);
    }

    /**
     * The untracked keys that are still doomed, and the untracked objects that lead to them. Weak references to these
     * are cleared with the trash's, or following one could revive a key whose entry is gone. The rest are left to their
     * counts.
     */
    LongHashSet deadKeysAndTheirHolders() {
        LongHashSet found = new LongHashSet();
        // Each was listed after all its holders.
        for (int i = doomedUntracked.size() - 1; i >= 0; i--) {
            long object = doomedUntracked.getLong(i);
            long address = table.address(object);
            if (Header.hasAge(Memory.getLong(address + Header.META), Header.only(Header.DOOMED))
                    && (isKey(object, address) || holdsAny(address, found))) {
                found.add(object);
            }
        }
        return found;
    }

    /** Before the pause ends. */
    void restoreUntracked() {
        borrowed.forEachLong(address -> Census.setAge(address, Header.UNTRACKED));
    }

    private boolean isKey(@Borrowed long object, long address) {
        long weak = WeakLists.first(m, object, address);
        while (weak != Refs.NULL && m.layoutAt(table.address(weak)).id != Types.EPHEMERON) {
            weak = WeakLists.next(m, weak);
        }
        return weak != Refs.NULL;
    }

    private boolean holdsAny(long address, LongHashSet objects) {
        for (long edge = Layout.firstEdge(address), end = m.layoutAt(address).edgesEnd(address);
                edge != end;
                edge += Long.BYTES) {
            if (objects.contains(Memory.getLong(edge))) {
                return true;
            }
        }
        return false;
    }

    private boolean hasUntrackedKey(long address) {
        long key = m.layoutAt(address).id == Types.EPHEMERON
                ? table.findLive(Memory.getLong(address + Weak.TARGET))
                : PageTable.NOWHERE;
        return key != PageTable.NOWHERE && Header.hasAge(Memory.getLong(key + Header.META), UNTRACKED);
    }

    private void countUntrackedTargets(long address) {
        for (long edge = Layout.firstEdge(address), end = m.layoutAt(address).edgesEnd(address);
                edge != end;
                edge += Long.BYTES) {
            long ref = Memory.getLong(edge);
            long target = table.findLive(ref);
            if (target == PageTable.NOWHERE || !Header.hasAge(Memory.getLong(target + Header.META), UNTRACKED)) {
                continue;
            }
            long meta = Memory.getLong(target + Header.META) + Header.ONE_TRIAL;
            if (Header.trial(meta) == 1) {
                borrowed.addLong(target);
            }
            long count = Header.count(Memory.getLong(target));
            if (Header.trial(meta) == count && count != Header.IMMORTAL) {
                doomedUntracked.addLong(ref);
                meta = Header.withAge(meta, Header.DOOMED);
            }
            Memory.putLong(target + Header.META, meta);
        }
    }
}
