package dev.unknot;

import dev.unknot.bridge.internal.Links;
import dev.unknot.collector.internal.Collector;
import dev.unknot.collector.internal.World;
import dev.unknot.heap.internal.Space;
import java.time.Duration;

/** A heap's figures at one moment. They are exact while no other thread is using the heap, and close otherwise. */
public final class HeapStats {
    private final World.Totals totals;
    private final long maxBytes;
    private final long reservedBytes;
    private final long peakReservedBytes;
    private final long collections;
    private final long collectedObjects;
    private final long edgesVisited;
    private final long backlog;
    private final long cells;
    private final long wrappers;

    HeapStats(Space space, Collector collector, Links links) {
        cells = links.cells();
        wrappers = links.wrappers();
        totals = collector.world.totals();
        maxBytes = space.maxBytes;
        reservedBytes = space.segments.reservedBytes();
        peakReservedBytes = space.segments.peakBytes();
        collections = collector.ledger.all().collections();
        collectedObjects = collector.ledger.all().collected();
        edgesVisited = collector.edgesVisited();
        backlog = collector.courier.backlog();
    }

    /** {@return the objects not yet freed, dead cycles included; a container is one} */
    public long liveObjects() {
        return Math.max(0, totals.objects() - totals.stores());
    }

    /** {@return the bytes of those objects, each rounded up to its size class, with containers' contents} */
    public long usedBytes() {
        return totals.bytes();
    }

    /** {@return the bytes taken from the system} */
    public long reservedBytes() {
        return reservedBytes;
    }

    /** {@return the most bytes ever reserved at once} */
    public long peakReservedBytes() {
        return peakReservedBytes;
    }

    /** {@return the limit on reserved bytes} */
    public long maxBytes() {
        return maxBytes;
    }

    /** {@return the collections so far, of any generation} */
    public long collections() {
        return collections;
    }

    /** {@return the tracked objects that collections have found dead} */
    public long collectedObjects() {
        return collectedObjects;
    }

    /** {@return the work of all collections: each reference slot, and each array's length, that one examined} */
    long edgesVisited() {
        return edgesVisited;
    }

    /** {@return the pauses so far, for collections and for anything else} */
    public long pauses() {
        return totals.pauses();
    }

    /** {@return the time in all pauses, with the time to stop the mutators} */
    public Duration totalPause() {
        return Duration.ofNanos(totals.pauseTimes().total());
    }

    /** {@return the longest pause so far} */
    public Duration longestPause() {
        return Duration.ofNanos(totals.pauseTimes().longest());
    }

    /**
     * Reads the distribution of all pauses so far.
     *
     * @param percent from 0 to 100
     * @return the length that so many were within, at most a sixteenth too high; zero before the first
     * @throws IllegalArgumentException if the percentage is out of range
     */
    public Duration pausePercentile(double percent) {
        return Duration.ofNanos(totals.pauseTimes().percentile(percent));
    }

    /** {@return the part of all pauses that was spent waiting for mutators to stop} */
    public Duration totalTimeToStop() {
        return Duration.ofNanos(totals.stopTimes().total());
    }

    /** {@return the longest such wait} */
    public Duration longestTimeToStop() {
        return Duration.ofNanos(totals.stopTimes().longest());
    }

    /** {@return the cells that stand for JVM objects} */
    public long cells() {
        return cells;
    }

    /** {@return the JVM wrappers that own a count} */
    public long wrappers() {
        return wrappers;
    }

    /** {@return the calls of user code that are queued or running} */
    public long deliveryBacklog() {
        return backlog;
    }

    @Override
    public String toString() {
        return liveObjects() + " objects use " + usedBytes() + " of " + reservedBytes + " reserved bytes (limit "
                + maxBytes + "); " + collections + " collections found " + collectedObjects + " dead; " + pauses()
                + " pauses took " + totals.pauseTimes().total() / 1000 + " us, the longest "
                + totals.pauseTimes().longest() / 1000 + " us";
    }
}
