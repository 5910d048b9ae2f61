package dev.unknot.heap;

/**
 * The three kinds of reference. A reference is a {@code long}: {@link #NULL}, a small integer carried in the reference
 * itself (an <em>immediate</em>), or an object. Null and immediates need no count and belong to no heap. Two
 * references are the same exactly when they are {@code ==}.
 */
public final class Refs {
    /** No object. Reference fields and array elements start with this value. */
    public static final long NULL = 0;

    /** The least immediate, -2<sup>62</sup>. */
    public static final long MIN_IMMEDIATE = -(1L << 62);

    /** The greatest immediate, 2<sup>62</sup> - 1. */
    public static final long MAX_IMMEDIATE = (1L << 62) - 1;

    private Refs() {}

    /**
     * Makes the reference that stands for an integer.
     *
     * @param value from {@link #MIN_IMMEDIATE} to {@link #MAX_IMMEDIATE}
     * @return an immediate; releasing it is allowed and does nothing
     * @throws IllegalArgumentException if the value needs more than 63 bits
     */
    public static @Borrowed long immediate(long value) {
        long shifted = value << 1;
        if (shifted >> 1 != value) {
            throw new IllegalArgumentException(
                    value + " does not fit in an immediate: the range is " + MIN_IMMEDIATE + " to " + MAX_IMMEDIATE);
        }
        return shifted | 1;
    }

    /**
     * Reads the integer out of an immediate.
     *
     * @param ref an immediate
     * @return its value
     * @throws InvalidReferenceException if the reference is null or an object
     */
    public static long immediateValue(@Borrowed long ref) {
        if (!isImmediate(ref)) {
            throw new InvalidReferenceException(toString(ref) + " is not an immediate");
        }
        return ref >> 1;
    }

    /**
     * Tells an immediate from null and objects.
     *
     * @param ref any reference
     * @return whether it carries an integer
     */
    public static boolean isImmediate(@Borrowed long ref) {
        return ((int) ref & 1) != 0;
    }

    /**
     * Tells an object from null and immediates, by the bits alone.
     *
     * @param ref any reference
     * @return whether it has the form of an object reference
     */
    public static boolean isObject(@Borrowed long ref) {
        return ((int) ref & 1) == 0 && ref != NULL;
    }

    /**
     * Describes a reference for a log or a message.
     *
     * @param ref any reference
     * @return {@code null}, {@code immediate 42} or {@code object 0x5f3a1c0000001002}
     */
    public static String toString(@Borrowed long ref) {
        if (ref == NULL) {
            return "null";
        }
        return isImmediate(ref) ? "immediate " + (ref >> 1) : "object 0x" + Long.toHexString(ref);
    }
}
