package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.Owners;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Turning references into addresses, and saying why not. All of it runs inside the gate. */
public abstract class Access extends Errands {
    /** In place of a first header word. No live object has it, for its count is zero. */
    static final long UNUSABLE = 0;

    private static final long[] NO_ENTRIES = {};

    final PageTable table;
    final Types types;
    final Owners owners;
    final @Nullable Tracer tracer;
    /** The owner bits of objects confined to this mutator; zero if it confines none. */
    final long owner;

    // The table's arrays: each load before an atomic update adds to its latency.
    long[] entries;
    /** The same; but empty in a debug heap, so that every retain and release takes the slow path. */
    long[] entriesForCounts;

    private ByteBuffer[] segments;

    Access(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(supervisor);
        table = space.table;
        types = space.types;
        owners = space.owners;
        owner = confinedTo == null ? 0 : confinedTo.bits;
        tracer = supervisor.tracer();
        entries = table.entries();
        entriesForCounts = NO_ENTRIES;
        segments = table.segments();
    }

    /** Inside the gate, after each admission. */
    final void refreshTable() {
        entries = table.entries();
        entriesForCounts = isDebug() ? NO_ENTRIES : entries;
        segments = table.segments();
    }

    /** The address of the slot that any 64 bits name, live or not; or {@link PageTable#NOWHERE}. */
    public final long find(@Borrowed long ref) {
        return PageTable.find(entries, ref);
    }

    public final ByteBuffer segment(@Borrowed long object) {
        return segments[Slots.page(object)];
    }

    /** The address of a live object that this mutator may touch. */
    public final long locate(@Borrowed long object) {
        long[] known = entries;
        if (!PageTable.exists(known, object) || Refs.isImmediate(object)) {
            throw unusable(object);
        }
        long address = PageTable.slot(known, object);
        // Acquire: pairs with the release in Allocator.publish. jcstress: Publication.
        if (!Header.isUsable(Memory.getLongAcquire(address), object, owner)
                && usableWord(address, object) == UNUSABLE) {
            throw unusable(object);
        }
        return address;
    }

    /** An object's first word, or {@link #UNUSABLE}. What a thread left confined when it ended is shared first. */
    final long usableWord(long address, @Borrowed long object) {
        while (true) {
            // Acquire: also pairs with the last update in Counts.tryDecrement, so a load that finds its value dead
            // then finds the slot changed. jcstress: LoadAgainstOverwrite.
            long word = Memory.getLongAcquire(address);
            if (Header.isUsable(word, object, owner)) {
                return word;
            }
            if (!Header.isLive(word, object)
                    || (!owners.retireIfDead(word)
                            && Header.owner(Memory.getLongAcquire(address)) == Header.owner(word))) {
                return UNUSABLE;
            }
        }
    }

    public static boolean isLiveAt(long address, @Borrowed long ref) {
        // Acquire, as in locate.
        return address != PageTable.NOWHERE
                && !Refs.isImmediate(ref)
                && Header.isLive(Memory.getLongAcquire(address), ref);
    }

    /** Whether all that was just read at this address was the object's, and not its successor's in the slot. */
    static boolean isStillLive(long address, @Borrowed long object) {
        // Pairs with the update in Counts.tryDecrement, which comes before any reuse of the slot.
        VarHandle.acquireFence();
        return Header.isLive(Memory.getLong(address), object);
    }

    public final Layout layoutAt(long address) {
        return types.of(Memory.getLong(address + Header.META));
    }

    /** Lets through null, immediates and live objects. */
    final @Owned long requireUsable(@Stolen long ref) {
        if (Refs.isObject(ref)) {
            locate(ref);
        }
        return ref;
    }

    /** Lets through what a field, array or container with this target may hold. */
    final void requireTarget(@Borrowed long value, int target, Object holder) {
        if (target != Layout.ANY && Refs.isObject(value) && layoutAt(locate(value)).id != target) {
            throw wrongType(value, "but " + holder + " holds only " + types.nameOf(target));
        }
    }

    public final InvalidReferenceException wrongType(@Borrowed long object, String expected) {
        return new InvalidReferenceException(
                Refs.toString(object) + " is of type " + layoutAt(locate(object)) + ", " + expected);
    }

    final InvalidReferenceException unusable(@Borrowed long ref) {
        String what = Refs.toString(ref);
        if (!Refs.isObject(ref)) {
            return new InvalidReferenceException("Expected an object, not " + what);
        }
        long address = find(ref);
        long word = address == PageTable.NOWHERE ? UNUSABLE : Memory.getLong(address);
        if (Header.isLive(word, ref) && !Header.isLocked(word)) {
            Owner other = owners.of(word);
            return new InvalidReferenceException(what + " is confined to another mutator"
                    + (other == null ? "" : ", on " + other.thread) + ". That one must share it first.");
        }
        if (ref >>> Integer.SIZE == 0 && address == PageTable.NOWHERE) {
            return new InvalidReferenceException(what + " is not live, and looks like the plain number " + ref
                    + ", which is not a reference at all. Pass Refs.immediate(" + ref + ").");
        }
        String story = whereItDied(ref);
        if (story.startsWith("\n")) {
            return new InvalidReferenceException(what + " is not live: it was already freed" + story);
        }
        return new InvalidReferenceException(what + " is not live: it was already freed, "
                + "belongs to another heap, or is not a reference at all" + story);
    }

    final InvalidReferenceException dangling(@Borrowed long ref) {
        return new InvalidReferenceException("A field held " + Refs.toString(ref)
                + ", which was already freed: it was released once too often" + whereItDied(ref));
    }

    final boolean isDebug() {
        return tracer != null && tracer.seesAll;
    }

    /** See {@link Hooks#reenter}. */
    public final boolean reenter(@Borrowed long object) {
        return supervisor.hooks().reenter(object);
    }

    /** Tells any watch on an object. */
    public final void counted(@Borrowed long object, boolean gain) {
        if (tracer != null) {
            tracer.counted(object, gain);
        }
    }

    private String whereItDied(@Borrowed long ref) {
        return tracer != null && tracer.seesAll
                ? tracer.explain(ref)
                : ". Build the heap with debug(true) to see where.";
    }
}
