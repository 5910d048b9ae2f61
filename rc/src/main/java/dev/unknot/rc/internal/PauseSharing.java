package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import org.agrona.collections.LongArrayList;

/** Shares objects whoever they are confined to, with the world stopped, so that any thread may work on them. */
public final class PauseSharing {
    private final PageTable table;
    private final Types types;
    private final LongArrayList pending = new LongArrayList();

    public PauseSharing(Space space) {
        table = space.table;
        types = space.types;
    }

    public void share(@Borrowed long ref) {
        unconfine(ref);
        while (!pending.isEmpty()) {
            long address = pending.removeAt(pending.size() - 1);
            long end = types.of(Memory.getLong(address + Header.META)).edgesEnd(address);
            for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
                unconfine(Memory.getLong(edge));
            }
        }
    }

    private void unconfine(@Borrowed long ref) {
        long address = table.findLive(ref);
        if (address != PageTable.NOWHERE && Header.isConfined(Memory.getLong(address))) {
            Memory.putLong(address, Header.withoutOwner(Memory.getLong(address)));
            pending.addLong(address);
        }
    }
}
