package dev.unknot.weak.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Weak;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;

/** Takes a cleared entry out of its collection, unless another has replaced it or the collection has died. */
final class Eviction extends Errand {
    private @Owned long entry;
    private @Owned long context;
    private @Borrowed long map;
    private final @Borrowed long key;

    Eviction(@Stolen long entry, long address, @Stolen long context) {
        this.entry = entry;
        this.context = context;
        map = Memory.getLong(address + Weak.MAP);
        long identity = Memory.getLong(address + Weak.KEY);
        key = identity != Refs.NULL ? identity : Memory.getLong(address + Weak.CONTEXT);
    }

    @Override
    public boolean isUserCode() {
        return false;
    }

    @Override
    public void forgetCondemned(PageTable table) {
        entry = table.findLive(entry) == PageTable.NOWHERE ? Refs.NULL : entry;
        context = table.findLive(context) == PageTable.NOWHERE ? Refs.NULL : context;
        map = table.findLive(map) == PageTable.NOWHERE ? Refs.NULL : map;
    }

    @Override
    public void run(BoundMutator m) {
        boolean mapLives = entry != Refs.NULL && map != Refs.NULL && m.tryRetain(map);
        try {
            if (mapLives) {
                WeakTables.entriesOf(m, map).compareAndSet(map, key, entry, Refs.NULL);
            }
        } finally {

            m.discardQuietly(mapLives ? map : Refs.NULL);
            m.discardQuietly(context);
            m.discardQuietly(entry);
        }
    }
}
