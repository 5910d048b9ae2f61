package dev.unknot;

import dev.unknot.collector.Interlock;
import dev.unknot.collector.Policy;
import dev.unknot.collector.internal.Safepoint;
import dev.unknot.collector.internal.Settings;
import dev.unknot.debug.LeakCheck;
import dev.unknot.finalization.Delivery;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Space;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.agrona.ErrorHandler;
import org.jspecify.annotations.Nullable;

/** The settings of a new heap. A builder is for one thread, and may build many heaps. */
public final class HeapBuilder {
    private static final int MAX_COLLECTOR_THREADS = 32;

    long maxBytes = 1L << 30;
    int collectorThreads = Math.min(Runtime.getRuntime().availableProcessors(), 8);
    boolean countOnly;
    boolean debug = debugByProperty();
    boolean sampleAllocations;
    boolean collectAlways;

    @Nullable
    LeakCheck leakCheck;

    @Nullable
    String jmxName;

    final Map<Delivery.Cause, Delivery> deliveries = new EnumMap<>(Delivery.Cause.class);
    ErrorHandler errorHandler = Settings::log;
    Policy policy = Policy.ADAPTIVE;
    Interlock interlock = Safepoint.defaultInterlock();

    HeapBuilder() {}

    /**
     * Limits the memory that the heap reserves. It is taken as needed, and counts against the JVM's {@code
     * -XX:MaxDirectMemorySize}.
     *
     * @param bytes from 1 MiB to 1 TiB; the default is 1 GiB
     * @return this builder
     * @throws IllegalArgumentException if the limit is out of range
     */
    public HeapBuilder maxBytes(long bytes) {
        if (bytes < Space.MIN_BYTES || bytes > Space.MAX_BYTES) {
            throw new IllegalArgumentException("maxBytes must be from " + Space.MIN_BYTES + " (1 MiB) to "
                    + Space.MAX_BYTES + " (1 TiB), not " + bytes);
        }
        maxBytes = bytes;
        return this;
    }

    /**
     * Chooses when automatic collections run.
     *
     * @param policy the default is {@link Policy#ADAPTIVE}
     * @return this builder
     */
    public HeapBuilder policy(Policy policy) {
        this.policy = Objects.requireNonNull(policy, "policy");
        return this;
    }

    /**
     * Limits the threads that share a large collection's pause: one for each 64 pages, which is 4 MiB of small
     * objects. The collecting thread is one of them. The others are daemons that start on demand, and end after ten
     * idle seconds or at close.
     *
     * @param threads from 1 to 32; the default is the number of processors, up to 8
     * @return this builder
     * @throws IllegalArgumentException if the number is out of range
     */
    public HeapBuilder collectorThreads(int threads) {
        if (threads < 1 || threads > MAX_COLLECTOR_THREADS) {
            throw new IllegalArgumentException(
                    "collectorThreads must be from 1 to " + MAX_COLLECTOR_THREADS + ", not " + threads);
        }
        collectorThreads = threads;
        return this;
    }

    /**
     * Chooses how a pause stops the mutators.
     *
     * @param interlock the default is {@link Interlock#ASYMMETRIC} on x86-64 HotSpot, else {@link Interlock#FENCED}
     * @return this builder
     * @throws IllegalArgumentException for {@link Interlock#ASYMMETRIC} on a JVM other than HotSpot
     */
    public HeapBuilder interlock(Interlock interlock) {
        if (Objects.requireNonNull(interlock, "interlock") == Interlock.ASYMMETRIC && !Safepoint.isHotSpot()) {
            throw new IllegalArgumentException("The asymmetric interlock needs HotSpot, and this JVM is "
                    + System.getProperty("java.vm.name") + ". Use Interlock.FENCED.");
        }
        this.interlock = interlock;
        return this;
    }

    /**
     * Leaves the cycle collector out. The heap then refuses to declare any type that could form a cycle, so every
     * field, array and container must name its target type.
     *
     * @param countOnly the default is false
     * @return this builder
     */
    public HeapBuilder countOnly(boolean countOnly) {
        this.countOnly = countOnly;
        return this;
    }

    /**
     * Chooses where user code runs.
     *
     * @param cause what makes it due; each names its default
     * @param delivery where it then runs
     * @return this builder
     */
    public HeapBuilder delivery(Delivery.Cause cause, Delivery delivery) {
        deliveries.put(Objects.requireNonNull(cause, "cause"), Objects.requireNonNull(delivery, "delivery"));
        return this;
    }

    /**
     * Chooses what gets the exceptions of finalizers, destructors, callbacks and listeners. It runs on their
     * thread.
     *
     * @param handler the default logs a warning to the {@link System.Logger} "dev.unknot"
     * @return this builder
     */
    public HeapBuilder errorHandler(ErrorHandler handler) {
        errorHandler = Objects.requireNonNull(handler, "handler");
        return this;
    }

    /**
     * Makes a debug heap. It records where each object is made and freed, poisons and quarantines freed memory, and
     * can watch objects. Each allocation and free then costs microseconds.
     *
     * @param debug the default is the system property {@code unknot.debug}, or false
     * @return this builder
     */
    public HeapBuilder debug(boolean debug) {
        this.debug = debug;
        return this;
    }

    /**
     * Records where a few of the allocations that grow the heap are made, for leak reports in production.
     *
     * @param sample the default is false
     * @return this builder
     */
    public HeapBuilder sampleAllocations(boolean sample) {
        sampleAllocations = sample;
        return this;
    }

    /**
     * Chooses what closing does about leaks. It looks once the constants are released and cycles are collected.
     *
     * @param check the default is {@link LeakCheck#LOG} in a debug or sampling heap, else {@link LeakCheck#OFF}
     * @return this builder
     */
    public HeapBuilder leakCheck(LeakCheck check) {
        leakCheck = Objects.requireNonNull(check, "check");
        return this;
    }

    /**
     * Runs a full collection before every allocation, while automatic collection is on. Code that leans on a
     * borrowed reference then fails at once.
     *
     * @param always the default is false
     * @return this builder
     */
    public HeapBuilder collectAtEveryAllocation(boolean always) {
        collectAlways = always;
        return this;
    }

    /**
     * Registers a {@link HeapMXBean} until the heap closes, and names the heap in JFR events and logs.
     *
     * @param name one that no other open heap has
     * @return this builder
     */
    public HeapBuilder jmxName(String name) {
        jmxName = Objects.requireNonNull(name, "name");
        return this;
    }

    private static boolean debugByProperty() {
        String value = System.getProperty("unknot.debug", "false");
        if (!value.matches("(?i)true|false|")) {
            throw new IllegalArgumentException("unknot.debug must be true or false, not '" + value + "'");
        }
        return !value.equalsIgnoreCase("false");
    }

    /**
     * Makes an empty heap.
     *
     * @return the heap, which the caller closes
     * @throws IllegalStateException that names the flag, if the JVM was started without the one that Agrona needs;
     *     or if the JMX name is taken
     */
    public Heap build() {
        Memory.requireAccess();
        Heap heap = new Heap(this);
        if (heap.bean != null) {
            heap.bean.register();
        }
        return heap;
    }
}
