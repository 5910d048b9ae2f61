package dev.unknot.bridge.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.rc.internal.BoundMutator;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A heap's cells, by their targets' identity hash, which each cell also keeps in its first word. Each monitor is taken
 * inside the gate, and its holder never waits for a pause.
 */
final class Cells {
    private static final int STRIPES = 64;

    final LongAdder size = new LongAdder();

    private final List<Int2ObjectHashMap<Cell>> stripes =
            Stream.generate(Int2ObjectHashMap<Cell>::new).limit(STRIPES).toList();

    /**
     * The target's cell if one lives; else the fresh one, now linked, if there is one. jcstress: OneCellForAnObject.
     *
     * @return a new count on a cell that was there, or {@code fresh}
     */
    @Owned
    long findOrLink(BoundMutator m, Object target, @Borrowed long fresh) {
        int hash = System.identityHashCode(target);
        Int2ObjectHashMap<Cell> stripe = stripeOf(hash);
        synchronized (stripe) {
            for (Cell cell = stripe.get(hash); cell != null; cell = cell.next) {
                if (cell.leadsTo(target) && m.tryAddCount(cell.ref)) {
                    cell.restore(target);
                    return cell.ref;
                }
            }
            if (fresh != Refs.NULL) {
                Cell cell = new Cell(fresh, target);
                m.shareAll(fresh);
                cell.next = stripe.put(hash, cell);
                size.increment();
            }
            return fresh;
        }
    }

    /** Null for a cell that was never linked. */
    @Nullable
    Cell of(@Borrowed long ref, long address) {
        int hash = hashAt(address);
        Int2ObjectHashMap<Cell> stripe = stripeOf(hash);
        synchronized (stripe) {
            Cell cell = stripe.get(hash);
            while (cell != null && cell.ref != ref) {
                cell = cell.next;
            }
            return cell;
        }
    }

    void unlink(@Borrowed long ref, long address) {
        int hash = hashAt(address);
        Int2ObjectHashMap<Cell> stripe = stripeOf(hash);
        synchronized (stripe) {
            for (Cell before = null, cell = stripe.get(hash); cell != null; before = cell, cell = cell.next) {
                if (cell.ref != ref) {
                    continue;
                }
                if (before != null) {
                    before.next = cell.next;
                } else if (cell.next != null) {
                    stripe.put(hash, cell.next);
                } else {
                    stripe.remove(hash);
                }
                cell.free();
                size.decrement();
                return;
            }
        }
    }

    /** World stopped. */
    void forEach(Consumer<Cell> visitor) {
        for (Int2ObjectHashMap<Cell> stripe : stripes) {
            for (Cell first : stripe.values()) {
                for (Cell cell = first; cell != null; cell = cell.next) {
                    visitor.accept(cell);
                }
            }
        }
    }

    /** Once the heap is closed, so that it keeps no JVM object. */
    void clear() {
        stripes.forEach(Int2ObjectHashMap::clear);
        size.reset();
    }

    private static int hashAt(long address) {
        return (int) Memory.getLong(address + Header.BYTES);
    }

    private Int2ObjectHashMap<Cell> stripeOf(int hash) {
        return stripes.get((hash >>> 8) & (STRIPES - 1));
    }
}
