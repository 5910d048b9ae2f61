package dev.unknot;

/**
 * A heap's {@link HeapStats} and main controls, for JMX. {@link HeapBuilder#jmxName} registers one as {@code
 * dev.unknot:type=Heap,name=NAME}.
 */
public interface HeapMXBean {
    /** {@return the objects not yet freed} */
    long getLiveObjects();

    /** {@return the bytes of those objects} */
    long getUsedBytes();

    /** {@return the bytes taken from the system} */
    long getReservedBytes();

    /** {@return the limit on reserved bytes} */
    long getMaxBytes();

    /** {@return the collections so far} */
    long getCollections();

    /** {@return the objects that collections have found dead} */
    long getCollectedObjects();

    /** {@return the pauses so far} */
    long getPauses();

    /** {@return the time in all pauses} */
    long getTotalPauseNanos();

    /** {@return the median pause} */
    long getMedianPauseNanos();

    /** {@return the 99th percentile of pauses} */
    long getP99PauseNanos();

    /** {@return the longest pause} */
    long getLongestPauseNanos();

    /** {@return the longest that a pause has waited for mutators to stop} */
    long getLongestTimeToStopNanos();

    /** {@return the calls of user code that are queued or running} */
    long getDeliveryBacklog();

    /** {@return the cells that stand for JVM objects} */
    long getCells();

    /** {@return the JVM wrappers that own a count} */
    long getWrappers();

    /**
     * Collects every generation.
     *
     * @return the tracked objects found dead
     */
    long collect();

    /**
     * Gives empty segments back to the system.
     *
     * @return their bytes
     */
    long trim();

    /**
     * Makes a leak report, in a pause as long as a few full collections.
     *
     * @return its text
     */
    String leakReport();
}
