package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Types;
import java.util.HashSet;
import java.util.Set;
import org.agrona.collections.LongArrayList;

/**
 * Hashing and comparing by content, for one mutator, inside the gate. Neither recurses.
 *
 * <p>Comparing takes no count, so readers of a dict write nothing. Memory stays mapped inside the gate, and each
 * object's stamp is checked between reading its length and using it. A key that dies meanwhile gives an arbitrary
 * answer, which the caller discards on finding that its entry has changed.
 */
final class Keys {
    private static final int DEAD = 0;
    private static final int BY_IDENTITY = Types.BYTE_ARRAY;
    /** Tuples that share parts can have exponentially many paths, so a long comparison remembers where it has been. */
    private static final int PAIRS_BEFORE_MEMO = 256;

    private final Access heap;
    private final Hashing hashing;
    private final LongArrayList pending = new LongArrayList();

    // What the last call of open found.
    private long address;
    private long word;

    private record Pair(long a, long b) {}

    Keys(Access heap, Hashing hashing) {
        this.heap = heap;
        this.hashing = hashing;
    }

    int hash(@Borrowed long ref) {
        return Refs.isImmediate(ref) ? hashing.ofInteger(ref >> 1) : hashOfObject(heap.requireUsable(ref));
    }

    boolean same(@Borrowed long a, @Borrowed long b) {
        return a == b || (!Refs.isImmediate(a & b) && sameContent(a, b));
    }

    private int hashOfObject(@Borrowed long ref) {
        int type = open(ref);
        return switch (type) {
            case DEAD -> throw heap.dangling(ref);
            case Types.LONG -> hashing.ofInteger(word);
            case Types.DOUBLE -> hashing.ofFraction(word);
            case Types.STRING, Types.BYTES ->
                isHashed()
                        ? Sized.extraIn(word)
                        : cache(ref, hashing.ofBytes(type, address + Sized.CONTENTS, Sized.lengthIn(word)));
            case Types.TUPLE -> isHashed() ? Sized.extraIn(word) : hashOfTuple(ref);
            default -> hashing.ofIdentity(ref);
        };
    }

    /** Inner tuples go first, so that each finds its elements' hashes cached. */
    private int hashOfTuple(@Borrowed long root) {
        pending.clear();
        pending.addLong(root);
        int hash = 0;
        while (!pending.isEmpty()) {
            int depth = pending.size();
            long tuple = pending.getLong(depth - 1);
            if (open(tuple) != Types.TUPLE) {
                throw heap.dangling(tuple);
            }
            hash = isHashed() ? Sized.extraIn(word) : hashOrPushParts(tuple);
            if (pending.size() == depth) {
                pending.removeAt(depth - 1);
            }
        }
        return hash;
    }

    /** For the open tuple. The result means nothing if parts were pushed. */
    private int hashOrPushParts(@Borrowed long tuple) {
        long tupleAddress = address;
        long tupleWord = word;
        int depth = pending.size();
        long state = hashing.startTuple(Sized.lengthIn(tupleWord));
        for (int i = 0; i < Sized.lengthIn(tupleWord); i++) {
            long element = Memory.getLong(Sized.element(tupleAddress, i));
            if (open(element) == Types.TUPLE && !isHashed()) {
                pending.addLong(element);
            } else {
                state = hashing.addToTuple(state, hashOfObject(element));
            }
        }
        address = tupleAddress;
        word = tupleWord;
        return pending.size() == depth ? cache(tuple, (int) state) : 0;
    }

    private boolean isHashed() {
        return Sized.extraIn(word) != 0;
    }

    /** For the open object. */
    private int cache(@Borrowed long ref, int hash) {
        int nonZero = hash == 0 ? 1 : hash;
        // Orders nothing: every thread computes the same. It compares so as never to overwrite a successor's length.
        if (Access.isStillLive(address, ref)) {
            Memory.compareAndSet(
                    heap.segment(ref), address + Sized.WORD, word, Sized.word(Sized.lengthIn(word), nonZero));
        }
        return nonZero;
    }

    private boolean sameContent(@Borrowed long a, @Borrowed long b) {
        pending.clear();
        return sameOrPending(a, b) && (pending.isEmpty() || samePendingTuples());
    }

    private boolean samePendingTuples() {
        Set<Pair> seen = null;
        for (long pairs = 0; !pending.isEmpty(); pairs++) {
            long b = pending.removeAt(pending.size() - 1);
            long a = pending.removeAt(pending.size() - 1);
            if (pairs == PAIRS_BEFORE_MEMO) {
                seen = new HashSet<>();
            }
            if ((seen == null || seen.add(new Pair(a, b))) && !sameElements(a, b)) {
                return false;
            }
        }
        return true;
    }

    private boolean sameElements(@Borrowed long a, @Borrowed long b) {
        if (open(a) != Types.TUPLE) {
            return false;
        }
        long first = address;
        int length = Sized.lengthIn(word);
        if (open(b) != Types.TUPLE || Sized.lengthIn(word) != length) {
            return false;
        }
        long second = address;
        for (int i = 0; i < length; i++) {
            long x = Memory.getLong(Sized.element(first, i));
            long y = Memory.getLong(Sized.element(second, i));
            if (x != y && !sameOrPending(x, y)) {
                return false;
            }
        }
        return true;
    }

    /** For references that are not {@code ==}. Two tuples that may be the same are left pending. */
    private boolean sameOrPending(@Borrowed long a, @Borrowed long b) {
        int type = open(a);
        long first = address;
        long firstWord = word;
        if (type == DEAD || type >= BY_IDENTITY || open(b) != type) {
            return false;
        }
        if (type == Types.LONG || type == Types.DOUBLE) {
            return word == firstWord;
        }
        boolean bothHashed = isHashed() && Sized.extraIn(firstWord) != 0;
        if (bothHashed ? word != firstWord : Sized.lengthIn(word) != Sized.lengthIn(firstWord)) {
            return false;
        }
        if (type == Types.TUPLE) {
            pending.addLong(a);
            pending.addLong(b);
            return true;
        }
        return sameBytes(first + Sized.CONTENTS, address + Sized.CONTENTS, Sized.lengthIn(word));
    }

    private static boolean sameBytes(long a, long b, int length) {
        int i = 0;
        while (i <= length - Long.BYTES && Memory.getLong(a + i) == Memory.getLong(b + i)) {
            i += Long.BYTES;
        }
        while (i < length && Memory.getByte(a + i) == Memory.getByte(b + i)) {
            i++;
        }
        return i == length;
    }

    /**
     * Reads the type and first word of any 64 bits. Equal numbers come out alike: a whole number as a {@code LONG},
     * whatever holds it, and every NaN as one.
     */
    private int open(@Borrowed long ref) {
        if (!Refs.isObject(ref)) {
            word = ref >> 1;
            return ref == Refs.NULL ? BY_IDENTITY : Types.LONG;
        }
        address = heap.find(ref);
        if (!Access.isLiveAt(address, ref)) {
            return DEAD;
        }
        int type = Header.type(Memory.getLong(address + Header.META));
        word = Memory.getLong(address + Sized.WORD);
        if (!Access.isStillLive(address, ref)) {
            return DEAD;
        }
        if (type != Types.DOUBLE) {
            return type;
        }
        double number = Double.longBitsToDouble(word);
        boolean whole = number == Math.rint(number) && number >= -0x1p63 && number < 0x1p63;
        word = whole ? (long) number : Double.doubleToLongBits(number);
        return whole ? Types.LONG : Types.DOUBLE;
    }
}
