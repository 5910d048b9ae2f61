package dev.unknot.heap.internal;

import dev.unknot.heap.Borrowed;

/**
 * The bits of an object reference.
 *
 * <pre>
 *  63        40 39  36 35        12 11     1  0
 * +------------+------+------------+--------+---+
 * |   stamp    | zero |    page    |  slot  | 0 |
 * +------------+------+------------+--------+---+
 * </pre>
 *
 * A reference names a slot by number, not by offset, so no bits can point between slots. Without its stamp it is the
 * slot's <em>id</em>. Page 0 does not exist, so no id is 0.
 */
public final class Slots {
    public static final long NONE = 0;
    public static final long STAMP_MASK = -1L << 40;

    public static final int MAX_PER_PAGE = 1 << 11;
    static final long ID_MASK = (1L << 36) - 2;

    private Slots() {}

    public static long id(int page, int slot) {
        return ((long) page << 12) | ((long) slot << 1);
    }

    public static long id(@Borrowed long ref) {
        return ref & ID_MASK;
    }

    /** Takes in the zero bits, so that a reference with one of them set names a page past every table. */
    public static int page(long id) {
        return (int) (id >>> 12) & ((1 << 28) - 1);
    }

    public static int slot(long id) {
        return ((int) id >>> 1) & (MAX_PER_PAGE - 1);
    }

    /** Picks one of {@code stripes}, a power of two, by the reference's stamp. */
    public static int stripe(@Borrowed long ref, int stripes) {
        return (int) (ref >>> 40) & (stripes - 1);
    }
}
