package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.DoubleField;
import dev.unknot.heap.Field;
import dev.unknot.heap.IntField;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.LongField;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.ArrayLayout;
import dev.unknot.heap.internal.Fields;
import dev.unknot.heap.internal.FixedLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finding fields and elements, and the protocols for the references in them. All of it runs inside the gate.
 *
 * <p>A slot owns one count on the object in it. Every store is an exchange, so while the holder lives, exactly one
 * thread comes to own the count of each displaced value.
 */
public abstract class Edges extends Sharing {
    private static final String NOT_AN_ARRAY =
            "not an array. Values and containers have their own operations, such as m.values() and m.lists().";

    Edges(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
    }

    final long slotOf(@Borrowed long holder, RefField field) {
        Fields.OfRef declared = (Fields.OfRef) field;
        return locate(holder, declared.owner(), field) + declared.offset();
    }

    final long slotOf(@Borrowed long holder, IntField field) {
        Fields.OfInt declared = (Fields.OfInt) field;
        return locate(holder, declared.owner(), field) + declared.offset();
    }

    final long slotOf(@Borrowed long holder, LongField field) {
        Fields.OfLong declared = (Fields.OfLong) field;
        return locate(holder, declared.owner(), field) + declared.offset();
    }

    final long slotOf(@Borrowed long holder, DoubleField field) {
        Fields.OfDouble declared = (Fields.OfDouble) field;
        return locate(holder, declared.owner(), field) + declared.offset();
    }

    final long slotOf(@Borrowed long array, int index) {
        long address = locateArray(array);
        return Sized.element(address, Objects.checkIndex(index, Sized.length(address)));
    }

    /** The slot, if it may hold this value. */
    final long slotFor(@Borrowed long holder, RefField field, @Borrowed long value) {
        long slot = slotOf(holder, field);
        requireTarget(value, ((Fields.OfRef) field).target(), field);
        return slot;
    }

    final long slotFor(@Borrowed long array, int index, @Borrowed long value) {
        long address = locate(array);
        if (!(layoutAt(address) instanceof ArrayLayout layout)) {
            throw wrongType(array, NOT_AN_ARRAY);
        }
        requireTarget(value, layout.target, layout);
        return Sized.element(address, Objects.checkIndex(index, Sized.length(address)));
    }

    /** The address of a live object that has this field. */
    private long locate(@Borrowed long holder, FixedLayout declarer, Field field) {
        long address = locate(holder);
        long meta = Memory.getLong(address + Header.META);
        if (Header.type(meta) != declarer.id || declarer.types != types) {
            return forward(holder, address, declarer, field);
        }
        return address;
    }

    /** Through a proxy, whose target gets a count for the rest of the operation. */
    private long forward(@Borrowed long proxy, long address, FixedLayout declarer, Field field) {
        long meta = Memory.getLong(address + Header.META);
        if (Header.type(meta) != Types.WEAK_PROXY) {
            throw lacks(proxy, meta, declarer, field);
        }
        long target = followWeak(proxy, address);
        if (target == Refs.NULL) {
            throw new InvalidReferenceException(Refs.toString(proxy) + " is a proxy whose target has died");
        }
        forwarded = target;
        defer(new LateRelease(target));
        return locate(target, declarer, field);
    }

    /** The target of a {@link Weak} reference, or null. jcstress: WeakFollow. */
    public final @Owned long followWeak(@Borrowed long weak, long address) {
        long target = load(address + Weak.TARGET);
        if (!isStillLive(address, weak)) {
            throw unusable(weak);
        }
        if (target == Refs.NULL || !reenter(target) || !tryAddCount(target)) {
            return Refs.NULL;
        }
        // As for a field: a stamp can come round again, and then only the slot knows.
        if (load(address + Weak.TARGET) != target) {
            dropStrayCount(target);
            return Refs.NULL;
        }
        return target;
    }

    private ByteBuffer segmentOfSlotIn(@Borrowed long holder) {
        return segment(forwarded == Refs.NULL ? holder : forwarded);
    }

    final long locateArray(@Borrowed long array) {
        long address = locate(array);
        if (!(layoutAt(address) instanceof ArrayLayout)) {
            throw wrongType(array, NOT_AN_ARRAY);
        }
        return address;
    }

    static @Borrowed long load(long slot) {
        // Acquire: pairs with the exchanges below, so the value comes with all that its storer wrote before.
        // jcstress: Publication.
        return Memory.getLongAcquire(slot);
    }

    /** A store may free the value between the load and the retain. The stamp then refuses, and the load starts over. */
    public final @Owned long loadAndRetain(@Borrowed long holder, long slot) {
        long value = load(slot);
        while (Refs.isObject(value)) {
            boolean retained = tryAddCount(value);
            // Also after a success: a stamp can come round again, and then only the slot knows.
            // jcstress: LoadAgainstOverwrite.
            long again = load(slot);
            if (again == value) {
                if (!retained) {
                    throw dangling(value);
                }
                break;
            }
            if (retained) {
                dropStrayCount(value);
                // That may have let a pause in, and the slot is good only if its holder lived through it.
                locate(holder);
                again = load(slot);
            }
            value = again;
        }
        return value;
    }

    final @Owned long exchange(@Borrowed long holder, long slot, @Stolen long value) {
        if (isPrivateElseShare(holder, value)) {
            long old = Memory.getLong(slot);
            Memory.putLong(slot, value);
            return old;
        }
        // Release: pairs with the acquire in load. Acquire: pairs with the exchange that stored the old value.
        return Memory.getAndSet(segmentOfSlotIn(holder), slot, value);
    }

    final void store(@Borrowed long holder, long slot, @Stolen long value) {
        dropCount(exchange(holder, slot, value));
    }

    final boolean storeIfSame(@Borrowed long holder, long slot, @Borrowed long expected, @Borrowed long value) {
        addCount(value);
        boolean stored;
        if (isPrivateElseShare(holder, value)) {
            stored = Memory.getLong(slot) == expected;
            Memory.putLong(slot, stored ? value : Memory.getLong(slot));
        } else {
            // Ordered as an exchange is.
            stored = Memory.compareAndSet(segmentOfSlotIn(holder), slot, expected, value);
        }
        dropCount(stored ? expected : value);
        return stored;
    }

    /** Whether the holder is confined. If it is not, the value is about to be published, and is shared first. */
    private boolean isPrivateElseShare(@Borrowed long holder, @Borrowed long value) {
        if (owner == 0) {
            return false;
        }
        if (isConfinedAt(PageTable.slot(entries, holder))) {
            return true;
        }
        shareAll(value);
        return false;
    }

    private InvalidReferenceException lacks(@Borrowed long holder, long meta, FixedLayout declarer, Field field) {
        types.requireOwn(declarer.types, declarer);
        return new InvalidReferenceException(Refs.toString(holder) + " is of type " + types.of(meta) + ", but " + field
                + " is a field of another type"
                + (types.of(meta).name().equals(declarer.name()) ? " with the same name" : ""));
    }
}
