package dev.unknot.heap.internal;

import java.util.stream.IntStream;

/**
 * Size classes. A <em>bin</em> is a size class and a kind, and a page serves one bin.
 *
 * <p>Tracked and untracked objects have separate pages, so that a full pass skips the untracked without looking. So
 * have the three families: then not even a user's store that races with its holder's death can overwrite a length, or
 * the insides of a value or a container.
 */
public final class Bins {
    public static final int MIN_SLOT = 32;

    // The families: users write from offset 16, from offset 24, or not at all.
    public static final int FIXED = 0;
    public static final int VARIABLE = 2;
    public static final int BUILT_IN = 4;

    private static final int GRANULE = 16;
    private static final int TRACKED = 1;
    private static final int KINDS = 6;

    private static final int[] SIZES = sizes();
    private static final int LARGE = SIZES.length;
    private static final int MAX_SMALL = SIZES[LARGE - 1];
    private static final byte[] CLASS_BY_GRANULES = classes();

    static final int COUNT = (LARGE + 1) * KINDS;

    private Bins() {}

    public static int of(long bytes, boolean tracked, int family) {
        int sizeClass = bytes > MAX_SMALL ? LARGE : CLASS_BY_GRANULES[(int) (bytes + GRANULE - 1) / GRANULE];
        return sizeClass * KINDS + (tracked ? TRACKED : 0) + family;
    }

    /** A large object has a run of pages to itself. */
    public static boolean isLarge(int bin) {
        return bin >= LARGE * KINDS;
    }

    public static boolean isTracked(int bin) {
        return (bin & TRACKED) != 0;
    }

    static boolean isFixed(int bin) {
        return bin % KINDS < VARIABLE;
    }

    public static boolean isBuiltIn(int bin) {
        return bin % KINDS >= BUILT_IN;
    }

    static int slotSize(int bin) {
        return SIZES[bin / KINDS];
    }

    /** Every granule up to 128 bytes, then four to a doubling, then the sizes that fill a page exactly. */
    private static int[] sizes() {
        IntStream.Builder sizes = IntStream.builder();
        for (int size = MIN_SLOT; size <= 8192; size += Math.max(GRANULE, Integer.highestOneBit(size) / 4)) {
            sizes.add(size);
        }
        for (int perPage = 7; perPage >= 2; perPage--) {
            sizes.add((Page.BYTES - Page.HEADER_BYTES) / perPage / GRANULE * GRANULE);
        }
        return sizes.build().toArray();
    }

    private static byte[] classes() {
        byte[] classes = new byte[MAX_SMALL / GRANULE + 1];
        byte sizeClass = 0;
        for (int granules = 0; granules < classes.length; granules++) {
            if (granules * GRANULE > SIZES[sizeClass]) {
                sizeClass++;
            }
            classes[granules] = sizeClass;
        }
        return classes;
    }
}
