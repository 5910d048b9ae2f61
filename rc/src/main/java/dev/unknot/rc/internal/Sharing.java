package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Space;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Ending confinement. All of it runs inside the gate, and lets no pause in, so no pause sees it half done.
 *
 * <pre>
 * a shared object holds only shared objects
 * a confined one holds those, and its owner's
 * </pre>
 */
public abstract class Sharing extends Freeing {
    private static final long[] NONE_PENDING = {};
    private static final int KEPT_PENDING = 1024;

    public final @Nullable Owner confinedTo;

    /** The addresses of objects that are shared, and whose edges are still to be followed. */
    private long[] pending = NONE_PENDING;
    /** Left set by an error of the JVM. Where the walk stopped is unknown, so the next one shares everything. */
    private boolean halfShared;

    Sharing(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
        this.confinedTo = confinedTo;
    }

    /** For an object that this mutator has located. */
    final boolean isConfinedAt(long address) {
        return owner != 0 && Header.owner(Memory.getLong(address)) == owner;
    }

    /**
     * Shares all that a reference reaches. The writes are plain: the store that publishes the reference comes after
     * them, and releases. jcstress: SharingAgainstReader.
     */
    public final void shareAll(@Borrowed long ref) {
        if (owner != 0) {
            if (halfShared && confinedTo != null) {
                confinedTo.shareAll(table);
            }
            halfShared = true;
            long address = unconfine(ref);
            if (address != PageTable.NOWHERE) {
                shareFrom(address);
            }
            halfShared = false;
        }
    }

    private void shareFrom(long root) {
        int size = 0;
        for (long address = root; ; address = pending[--size]) {
            long end = layoutAt(address).edgesEnd(address);
            for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
                if (size == pending.length) {
                    pending = Arrays.copyOf(pending, Math.max(16, 2 * size));
                }
                long target = unconfine(Memory.getLong(edge));
                if (target != PageTable.NOWHERE && layoutAt(target).mayHoldObjects(target)) {
                    pending[size++] = target;
                }
            }
            if (size == 0) {
                break;
            }
        }
        if (pending.length > KEPT_PENDING) {
            pending = NONE_PENDING;
        }
    }

    /** Returns the object's address if it was confined until now, else {@link PageTable#NOWHERE}. */
    private long unconfine(@Borrowed long ref) {
        long address = Refs.isObject(ref) ? find(ref) : PageTable.NOWHERE;
        if (address == PageTable.NOWHERE) {
            return PageTable.NOWHERE;
        }
        long word = Memory.getLong(address);
        if (Header.owner(word) != owner || !Header.isLive(word, ref)) {
            return PageTable.NOWHERE;
        }
        Memory.putLong(address, Header.withoutOwner(word));
        return address;
    }
}
