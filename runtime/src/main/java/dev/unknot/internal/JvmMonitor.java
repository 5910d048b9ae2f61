package dev.unknot.internal;

import dev.unknot.collector.internal.Monitor;
import dev.unknot.debug.LeakReport;
import dev.unknot.heap.HeapFullException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/**
 * Writes JFR events at once, and log lines later, because a logger is user code. JFR is not loaded until it is in use.
 */
public final class JvmMonitor implements Monitor {
    private static final System.Logger LOG = System.getLogger("dev.unknot");

    private final String heapName;
    private final Queue<Collected> unlogged = new ConcurrentLinkedQueue<>();

    private record Collected(int generation, boolean automatic, long dead, long survivors, long nanos) {}

    @Name("dev.unknot.Pause")
    @Label("Pause")
    @Category("Unknot")
    @StackTrace(false)
    static final class PauseEvent extends Event {
        @Label("Heap")
        String heap = "";

        @Label("Time to Stop")
        @Timespan
        long timeToStop;

        @Label("Mutators Stopped")
        long mutators;
    }

    @Name("dev.unknot.Collection")
    @Label("Collection")
    @Category("Unknot")
    static final class CollectionEvent extends Event {
        @Label("Heap")
        String heap = "";

        @Label("Generation")
        int generation;

        @Label("Automatic")
        boolean automatic;

        @Label("Found Dead")
        long dead;

        @Label("Survivors")
        long survivors;
    }

    @Name("dev.unknot.HeapFull")
    @Label("Heap Full")
    @Category("Unknot")
    static final class HeapFullEvent extends Event {
        @Label("Heap")
        String heap = "";

        @Label("Requested")
        @DataAmount
        long requested;

        @Label("Used")
        @DataAmount
        long used;

        @Label("Limit")
        @DataAmount
        long limit;
    }

    public JvmMonitor(String heapName) {
        this.heapName = heapName;
    }

    @Override
    public Span pause() {
        if (!FlightRecorder.isInitialized()) {
            return Span.NONE;
        }
        PauseEvent event = new PauseEvent();
        event.begin();
        return (timeToStop, mutators) -> {
            event.heap = heapName;
            event.timeToStop = timeToStop;
            event.mutators = mutators;
            event.commit();
        };
    }

    @Override
    public Span collection(int generation, boolean automatic) {
        Span recording = FlightRecorder.isInitialized() ? record(generation, automatic) : Span.NONE;
        long start = System.nanoTime();
        return (dead, survivors) -> {
            recording.end(dead, survivors);
            unlogged.add(new Collected(generation, automatic, dead, survivors, System.nanoTime() - start));
        };
    }

    @Override
    public void afterCollections() {
        for (Collected one; (one = unlogged.poll()) != null; ) {
            if (LOG.isLoggable(System.Logger.Level.DEBUG)) {
                LOG.log(
                        System.Logger.Level.DEBUG,
                        heapName + ": " + (one.automatic ? "automatic " : "") + "collection of generation "
                                + one.generation + " found " + one.dead + " dead and " + one.survivors + " live in "
                                + one.nanos / 1000 + " us");
            }
        }
    }

    @Override
    public void heapFull(HeapFullException refusal) {
        if (FlightRecorder.isInitialized()) {
            HeapFullEvent event = new HeapFullEvent();
            event.heap = heapName;
            event.requested = refusal.requestedBytes();
            event.used = refusal.usedBytes();
            event.limit = refusal.maxBytes();
            event.commit();
        }
        LOG.log(System.Logger.Level.DEBUG, () -> heapName + ": " + refusal.getMessage());
    }

    public void leaked(LeakReport report) {
        LOG.log(System.Logger.Level.WARNING, () -> heapName + " closed with " + report);
    }

    private Span record(int generation, boolean automatic) {
        CollectionEvent event = new CollectionEvent();
        event.begin();
        return (dead, survivors) -> {
            event.heap = heapName;
            event.generation = generation;
            event.automatic = automatic;
            event.dead = dead;
            event.survivors = survivors;
            event.commit();
        };
    }
}
