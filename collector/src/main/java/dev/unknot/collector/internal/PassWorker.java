package dev.unknot.collector.internal;

import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.internal.Trash;
import java.util.concurrent.atomic.AtomicInteger;

/** What one thread needs for a {@link CyclePass}, and its part in the last step, which writes only its own pages. */
final class PassWorker {
    private static final int DOOMED = Header.only(Header.DOOMED);

    final Census census;
    final CountSweep counting;
    final ScanSweep scanning;

    PassWorker(Census census, Stripes stripes, AtomicInteger busy) {
        this.census = census;
        counting = new CountSweep(census, stripes);
        scanning = new ScanSweep(census, stripes, busy);
    }

    void condemn(Trash trash) {
        while (census.nextPage()) {
            census.prefetch();
            condemnPage(trash);
        }
    }

    /** Kills a page's trash. It goes backwards, to chain it in address order. */
    private void condemnPage(Trash trash) {
        long first = census.address(0);
        long size = census.slotSize();
        int page = census.number();
        Layout[] layouts = counting.layouts;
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
            synchronized (trash) {
                trash.add(head, tail, found, edgesLessCounts);
                trash.note(stores, Header.isConfined(words));
            }
        }
    }
}
