package dev.unknot.collector.internal;

/** A histogram of nanoseconds, with sixteen buckets to a doubling. One thread has it at a time. */
public final class Durations {
    private static final int SUB_BITS = 4;
    /** Eighteen minutes. */
    private static final long MAX = (1L << 40) - 1;

    private final long[] buckets;
    private long count;
    private long total;
    private long longest;

    Durations() {
        buckets = new long[bucketOf(MAX) + 1];
    }

    Durations(Durations original) {
        buckets = original.buckets.clone();
        count = original.count;
        total = original.total;
        longest = original.longest;
    }

    void add(long nanos) {
        buckets[bucketOf(Math.max(0, Math.min(nanos, MAX)))]++;
        count++;
        total += nanos;
        longest = Math.max(longest, nanos);
    }

    public long total() {
        return total;
    }

    public long longest() {
        return longest;
    }

    /** Never too low, and at most a sixteenth too high. */
    public long percentile(double percent) {
        if (!(percent >= 0 && percent <= 100)) {
            throw new IllegalArgumentException("A percentile must be from 0 to 100, not " + percent);
        }
        long wanted = Math.max(1, (long) Math.ceil(percent * count / 100));
        for (int bucket = 0; bucket < buckets.length; bucket++) {
            wanted -= buckets[bucket];
            if (wanted <= 0) {
                int shift = Math.max(0, (bucket >> SUB_BITS) - 1);
                return Math.min(longest, ((bucket - ((long) shift << SUB_BITS) + 1) << shift) - 1);
            }
        }
        return 0;
    }

    private static int bucketOf(long nanos) {
        int shift = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(nanos) - SUB_BITS);
        return (shift << SUB_BITS) + (int) (nanos >> shift);
    }
}
