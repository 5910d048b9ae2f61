package dev.unknot.collector.internal;

import dev.unknot.collector.Interlock;
import dev.unknot.collector.Policy;
import dev.unknot.finalization.Delivery;
import dev.unknot.rc.internal.Tracer;
import java.util.Map;
import org.agrona.ErrorHandler;
import org.jspecify.annotations.Nullable;

/**
 * What a heap's builder has chosen.
 *
 * @param policy when automatic collections run
 * @param interlock how pauses stop mutators
 * @param deliveries those that differ from the defaults
 * @param errorHandler gets what user code throws
 * @param tracer of a debug or sampling heap
 * @param collectsAlways whether each allocation collects
 * @param collectorThreads how many may work on one pass
 * @param monitor hears what the collector does
 */
public record Settings(
        Policy policy,
        Interlock interlock,
        Map<Delivery.Cause, Delivery> deliveries,
        ErrorHandler errorHandler,
        @Nullable Tracer tracer,
        boolean collectsAlways,
        int collectorThreads,
        Monitor monitor) {
    /** The default handler. */
    public static void log(Throwable e) {
        System.getLogger("dev.unknot").log(System.Logger.Level.WARNING, "A finalizer or callback failed", e);
    }

    Delivery deliveryFor(Delivery.Cause cause) {
        boolean queued = cause == Delivery.Cause.AUTOMATIC_COLLECTION && policy == Policy.ADAPTIVE;
        return deliveries.getOrDefault(cause, queued ? Delivery.THREAD : Delivery.INLINE);
    }
}
