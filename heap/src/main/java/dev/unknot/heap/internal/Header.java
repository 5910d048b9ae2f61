package dev.unknot.heap.internal;

import dev.unknot.heap.Borrowed;

/**
 * The two words that start every slot.
 *
 * <pre>
 * offset  bits   field   written by
 *      0  63-40  stamp   whoever takes the count to zero, in the same update
 *         39-28  owner   0 shared, 1 locked, 3 locked with waiters: atomically; 4 and up: confined to that id
 *         27-0   count   any thread, atomically; if confined, the owner, plainly
 *      8  63-32  trial   the collector, world stopped; zero between passes
 *         31-29  age     the allocator, before publication; then the collector, world stopped
 *            28  linked  as for the link
 *         27-20  flags   the allocator; those of a finalizer also by a thread with a count
 *         19-0   type    the allocator, before publication
 *
 * linked  =&gt;  bits 63-29 hold a slot id in place of trial and age
 * </pre>
 *
 * A count that reaches zero never rises under the same stamp. The link threads a page's free slots, a mutator's dying
 * objects and the collector's work list, so none of the three needs memory of its own.
 */
public final class Header {
    public static final int BYTES = 16;
    public static final int META = 8;

    /** The greatest count. It never changes again. */
    public static final long IMMORTAL = (1L << 28) - 1;

    public static final int MAX_TYPE = (1 << 20) - 1;

    public static final int YOUNG = 0;
    public static final int MIDDLE = 1;
    public static final int OLD = 2;
    public static final int PERMANENT = 3;
    public static final int UNTRACKED = 4;
    /** Within a pass: scanned, and not reached so far. */
    public static final int DOOMED = 5;

    /** Trash that waits for finalizers, with a count that its collection owns. No pass or listing sees it. */
    public static final int HELD = 6;
    /** Within a pass: reached from a finalizer of the kind being dealt with. */
    public static final int MARKED = 7;

    /** Its death clears weak references or runs a destructor. */
    public static final long HOOKED = 1L << 20;
    /** Its finalizer has yet to run. The next three say more of that, and go with it. */
    public static final long FINALIZABLE = 1L << 21;

    public static final long ORDERED = 1L << 22;
    public static final long LEGACY = 1L << 23;
    /** Its own, not its type's. */
    public static final long REGISTERED = 1L << 24;

    public static final long FINALIZED = 1L << 25;
    /** An ordinary object's death costs one test of these. */
    public static final long NOTICED = HOOKED | FINALIZABLE;

    public static final long ONE_TRIAL = 1L << 32;

    /** A shared container's lock. Its holder also has a count, taken in the same update. */
    public static final long LOCKED = 1L << 28;

    public static final long CONTENDED = 3 * LOCKED;
    public static final int FIRST_OWNER = 4;
    public static final int MAX_OWNER = (1 << 12) - 1;

    private static final int OWNER_SHIFT = 28;
    private static final long OWNER = (long) MAX_OWNER << OWNER_SHIFT;
    private static final long ONE_STAMP = 1L << 40;
    private static final int AGE_SHIFT = 29;
    private static final int LINKED_SHIFT = 28;
    private static final long LINKED = 1L << LINKED_SHIFT;
    private static final long TYPE_AND_FLAGS = LINKED - 1;

    private Header() {}

    public static long count(long word) {
        return word & IMMORTAL;
    }

    /** Whether the first word belongs to the very object that the reference was made for, and it lives. */
    public static boolean isLive(long word, @Borrowed long ref) {
        return ((word ^ ref) & Slots.STAMP_MASK) == 0 && count(word) != 0;
    }

    /** Live, and either shared or confined to the owner with these bits. */
    public static boolean isUsable(long word, @Borrowed long ref, long owner) {
        long rest = word ^ (ref & Slots.STAMP_MASK);
        return (rest > 0 && rest < ownerBits(FIRST_OWNER)) || (rest > owner && rest <= owner + IMMORTAL);
    }

    public static boolean isConfined(long word) {
        return owner(word) > CONTENDED;
    }

    public static boolean isLocked(long word) {
        return owner(word) != 0 && !isConfined(word);
    }

    /** The owner field, in its place. */
    public static long owner(long word) {
        return word & OWNER;
    }

    public static long withoutOwner(long word) {
        return word & ~OWNER;
    }

    public static long ownerBits(int id) {
        return (long) id << OWNER_SHIFT;
    }

    static int ownerId(long word) {
        return (int) (owner(word) >>> OWNER_SHIFT);
    }

    /** Live, with no owner and no lock, and with a count that still changes: the usual case. */
    public static boolean isMortal(long word, @Borrowed long ref) {
        long count = word ^ (ref & Slots.STAMP_MASK);
        return count > 0 && count < IMMORTAL;
    }

    /** The first word once the object is dead: the next stamp, and no count. */
    public static long dead(long word) {
        return (word & Slots.STAMP_MASK) + ONE_STAMP;
    }

    public static @Borrowed long reference(long word, long id) {
        return (word & Slots.STAMP_MASK) | id;
    }

    /** The reference that a dead slot's last object had. */
    static @Borrowed long lastReference(long word, long id) {
        return reference(word - ONE_STAMP, id);
    }

    public static int type(long meta) {
        return (int) meta & MAX_TYPE;
    }

    /** Also clears the flags. */
    public static long withType(long meta, int type) {
        return (meta & ~TYPE_AND_FLAGS) | type;
    }

    public static long trial(long meta) {
        return meta >>> 32;
    }

    public static long withoutTrial(long meta) {
        return meta & (ONE_TRIAL - 1);
    }

    /** Also clears the trial count and the link. */
    public static long withAge(long meta, int age) {
        return (meta & TYPE_AND_FLAGS) | ((long) age << AGE_SHIFT);
    }

    /** A set of ages, for {@link #hasAge}. */
    public static int ages(int first, int last) {
        return ((1 << (2 * last + 2)) - (1 << (2 * first))) & 0x5555;
    }

    public static int only(int age) {
        return ages(age, age);
    }

    /** Tests the age and the linked bit at once: a linked slot has no age. */
    public static boolean hasAge(long meta, int ages) {
        return ((ages >>> ((int) meta >>> LINKED_SHIFT)) & 1) != 0;
    }

    /** An id's lowest bit is zero, so it lands on the linked bit and does no harm. */
    public static long withLink(long meta, long id) {
        return (meta & TYPE_AND_FLAGS) | LINKED | (id << LINKED_SHIFT);
    }

    public static long link(long meta) {
        return (meta >>> LINKED_SHIFT) & Slots.ID_MASK;
    }
}
