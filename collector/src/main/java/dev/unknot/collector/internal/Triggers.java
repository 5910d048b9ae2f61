package dev.unknot.collector.internal;

import dev.unknot.collector.Policy;
import dev.unknot.heap.internal.Header;
import java.util.concurrent.atomic.AtomicLong;

/** Decides when an automatic collection is due, and of which generation. */
final class Triggers {
    private static final int ADAPTIVE_STEP = 256;
    private static final int MAX_BUDGET = 1 << 17;
    private static final long MAX_BYTE_BUDGET = 16L << 20;
    /** The budget doubles while pauses take over one part in so many of the time, and halves at a quarter of that. */
    private static final int PAUSE_SHARE = 20;

    private final boolean adaptive;
    private final boolean always;
    private final long byteBudget;

    // Mutators add to these; a collection resets them. They order nothing.
    private final AtomicLong youngObjects = new AtomicLong();
    private final AtomicLong youngBytes = new AtomicLong();

    // Volatile, so that each allocator sees a change soon. They order nothing either.
    private volatile boolean enabled = true;
    private volatile int[] thresholds = {700, 10, 10};
    private volatile int budget;
    private volatile int middleCount;
    private volatile int oldCount;

    // Guarded by the collector's lock.
    private long oldObjects;
    private long promotedObjects;
    private long oldBytes;
    private long survivingBytes;
    private long lastEnd = System.nanoTime();

    Triggers(Policy policy, long maxBytes, boolean always) {
        this.always = always;
        adaptive = policy == Policy.ADAPTIVE;
        byteBudget = Math.min(MAX_BYTE_BUDGET, maxBytes / 8);
    }

    int reportingStep() {
        return adaptive ? ADAPTIVE_STEP : 0;
    }

    void report(int objects, long bytes) {
        addAboveZero(youngObjects, objects);
        if (adaptive) {
            addAboveZero(youngBytes, bytes);
        }
    }

    boolean isDue() {
        int threshold = thresholds[Header.YOUNG];
        return enabled
                && threshold != 0
                && (always || youngObjects.get() > Math.max(threshold, budget) || youngBytes.get() > byteBudget);
    }

    /** The oldest generation that is due. Full passes wait for growth by a ratio, so their total work is linear. */
    int dueGeneration() {
        if (always) {
            return Header.OLD;
        }
        int[] limits = thresholds;
        boolean grown = promotedObjects >= oldObjects / 4 || survivingBytes - oldBytes > oldBytes / 4;
        boolean doubled = adaptive && survivingBytes > 2 * (oldBytes + byteBudget);
        if ((oldCount > limits[Header.OLD] && grown) || doubled) {
            return Header.OLD;
        }
        return middleCount > limits[Header.MIDDLE] ? Header.MIDDLE : Header.YOUNG;
    }

    /** World stopped, after a pass. */
    void passed(int generation, long survivors) {
        int middle = middleCount;
        int old = oldCount;
        resetCounts();
        switch (generation) {
            case Header.YOUNG -> {
                middleCount = middle + 1;
                oldCount = old;
            }
            case Header.MIDDLE -> {
                oldCount = old + 1;
                promotedObjects += survivors;
            }
            default -> {
                oldObjects = survivors;
                promotedObjects = 0;
            }
        }
    }

    /** Takes the heap's use once a collection's trash is left out. */
    void measured(int generation, long bytes) {
        survivingBytes = bytes;
        oldBytes = generation == Header.OLD ? bytes : Math.min(oldBytes, bytes);
    }

    /** After an automatic young collection, whose pause ran between these two instants. */
    void adapt(long start, long end) {
        long paused = (end - start) * PAUSE_SHARE;
        long ran = start - lastEnd;
        long current = Math.max(budget, thresholds[Header.YOUNG]);
        lastEnd = end;
        if (adaptive && paused > ran) {
            budget = (int) Math.min(MAX_BUDGET, 2 * current);
        } else if (adaptive && 4 * paused < ran) {
            budget = (int) Math.min(MAX_BUDGET, current / 2);
        }
    }

    /** World stopped. */
    void frozen() {
        resetCounts();
        oldObjects = 0;
        promotedObjects = 0;
    }

    void unfrozen(long objects) {
        promotedObjects += objects;
    }

    void enabled(boolean on) {
        enabled = on;
    }

    boolean enabled() {
        return enabled;
    }

    int threshold(int generation) {
        return thresholds[generation];
    }

    void thresholds(int young, int middle, int old) {
        if ((young | middle | old) < 0) {
            throw new IllegalArgumentException(
                    "Thresholds must not be negative: " + young + ", " + middle + ", " + old);
        }
        thresholds = new int[] {young, middle, old};
    }

    long count(int generation, long unreported) {
        return switch (generation) {
            case Header.YOUNG -> Math.max(0, youngObjects.get() + unreported);
            case Header.MIDDLE -> middleCount;
            default -> oldCount;
        };
    }

    private void resetCounts() {
        youngObjects.set(0);
        youngBytes.set(0);
        middleCount = 0;
        oldCount = 0;
    }

    /** As in CPython, frees earn no credit against later allocations. */
    private static void addAboveZero(AtomicLong counter, long change) {
        long before;
        long after;
        do {
            before = counter.get();
            after = Math.max(0, before + change);
        } while (after != before && !counter.compareAndSet(before, after));
    }
}
