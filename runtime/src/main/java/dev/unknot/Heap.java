package dev.unknot;

import dev.unknot.bridge.Bridge;
import dev.unknot.bridge.internal.Links;
import dev.unknot.collector.Gc;
import dev.unknot.collector.Interlock;
import dev.unknot.collector.Policy;
import dev.unknot.collector.internal.Collector;
import dev.unknot.collector.internal.GcControl;
import dev.unknot.collector.internal.Safepoint;
import dev.unknot.collector.internal.Settings;
import dev.unknot.collector.internal.Shutdown;
import dev.unknot.debug.Diagnostics;
import dev.unknot.debug.LeakCheck;
import dev.unknot.debug.LeakException;
import dev.unknot.debug.LeakReport;
import dev.unknot.debug.internal.Inspector;
import dev.unknot.finalization.Delivery;
import dev.unknot.finalization.Finalization;
import dev.unknot.heap.ArrayType;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.TargetType;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.internal.HeapBean;
import dev.unknot.internal.JvmMonitor;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.Tracer;
import dev.unknot.weak.WeakCollections;
import dev.unknot.weak.WeakRefs;
import dev.unknot.weak.internal.WeakTables;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.agrona.ErrorHandler;
import org.jspecify.annotations.Nullable;

/**
 * Off-heap, reference-counted objects with a collector for their cycles. All methods are safe from any thread. Heaps
 * are independent: a reference, type or field works only in its own.
 *
 * <pre>{@code
 * try (Heap heap = Heap.builder().build();
 *         Mutator m = heap.mutator()) {
 *     ObjectType node = heap.type("Node").ref("next").build();
 *     long a = m.allocate(node);
 *     m.set(a, node.refField("next"), a);
 *     m.release(a);
 *     heap.gc().collect(); // finds 1
 * }
 * }</pre>
 *
 * <p>Declaring a type throws {@link IllegalArgumentException} for a blank name, for a target of another heap, and in a
 * count-only heap for a type that could form a cycle. It throws {@link IllegalStateException} once the heap is closed.
 */
public final class Heap implements AutoCloseable {
    private final Space space;
    private final Collector collector;
    private final GcControl gc;
    private final JvmMonitor monitor;
    private final Inspector inspector;
    private final Links links;
    private final LeakCheck leakCheck;
    private final @Nullable HeapBean bean;
    private final WeakCollections weakCollections;
    private final Shutdown shutdown;

    private Heap(Builder builder) {
        Tracer tracer = builder.debug || builder.sampleAllocations ? new Tracer(builder.debug) : null;
        space = new Space(builder.maxBytes, builder.countOnly, tracer != null && builder.debug ? tracer::freed : null);
        monitor = new JvmMonitor(Objects.requireNonNullElse(
                builder.jmxName, "Heap@" + Integer.toHexString(System.identityHashCode(this))));
        collector = new Collector(
                space,
                new Settings(
                        builder.policy,
                        builder.interlock,
                        Map.copyOf(builder.deliveries),
                        builder.errorHandler,
                        tracer,
                        builder.collectAlways,
                        monitor));
        gc = new GcControl(collector);
        weakCollections = new WeakTables(collector.weakRefs, space.types);
        inspector = new Inspector(space, gc, tracer);
        links = new Links(space, gc);
        shutdown = new Shutdown(collector, links::shutDown);
        leakCheck = Objects.requireNonNullElse(builder.leakCheck, tracer == null ? LeakCheck.OFF : LeakCheck.LOG);
        bean = builder.jmxName == null ? null : new HeapBean(this, builder.jmxName);
    }

    /** {@return a builder with the default settings} */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Opens a way into this heap for the calling thread. Keep it for as long as the thread works here.
     *
     * @return a new mutator
     * @throws IllegalStateException if the heap is closed
     */
    public Mutator mutator() {
        return collector.mutators.open();
    }

    /**
     * Opens a mutator whose objects start confined to it: cheaper to use, and refused to every other mutator until they
     * are shared.
     *
     * @return a new mutator
     * @throws IllegalStateException if the heap is closed, or has 4,092 such mutators open on live threads
     */
    public Mutator confiningMutator() {
        return collector.mutators.openConfining();
    }

    /**
     * Starts to declare a type with fields.
     *
     * @param name the name, for messages
     * @return a builder to add the fields to
     */
    public ObjectType.Builder type(String name) {
        return openTypes().objectType(name);
    }

    /**
     * Declares a type of reference arrays.
     *
     * @param name the name, for messages
     * @return the new type
     */
    public ArrayType arrayType(String name) {
        return openTypes().arrayType(name, Layout.ANY);
    }

    /**
     * Declares a type of arrays that hold null, immediates and objects of one type.
     *
     * @param name the name, for messages
     * @param elements that type
     * @return the new type
     */
    public ArrayType arrayType(String name, TargetType elements) {
        return openTypes().arrayType(name, space.types.target(elements));
    }

    /**
     * Declares a type of lists that hold anything.
     *
     * @param name the name, for messages
     * @return the new type
     */
    public ContainerType listType(String name) {
        return openTypes().containerType(name, ContainerLayout.Kind.LIST, Layout.ANY, Layout.ANY);
    }

    /**
     * Declares a type of lists that hold immediates and objects of one type.
     *
     * @param name the name, for messages
     * @param elements that type
     * @return the new type
     */
    public ContainerType listType(String name, TargetType elements) {
        int target = space.types.target(elements);
        return openTypes().containerType(name, ContainerLayout.Kind.LIST, target, target);
    }

    /**
     * Declares a type of dicts that hold anything.
     *
     * @param name the name, for messages
     * @return the new type
     */
    public ContainerType dictType(String name) {
        return openTypes().containerType(name, ContainerLayout.Kind.DICT, Layout.ANY, Layout.ANY);
    }

    /**
     * Declares a type of dicts whose keys and values are immediates, or objects of one type each.
     *
     * @param name the name, for messages
     * @param keys the keys' type
     * @param values the values' type
     * @return the new type
     */
    public ContainerType dictType(String name, TargetType keys, TargetType values) {
        return openTypes()
                .containerType(name, ContainerLayout.Kind.DICT, space.types.target(keys), space.types.target(values));
    }

    /**
     * Declares a type of sets that hold anything.
     *
     * @param name the name, for messages
     * @return the new type
     */
    public ContainerType setType(String name) {
        return openTypes().containerType(name, ContainerLayout.Kind.SET, Layout.ANY, Layout.ANY);
    }

    /**
     * Declares a type of sets that hold immediates and objects of one type.
     *
     * @param name the name, for messages
     * @param members that type
     * @return the new type
     */
    public ContainerType setType(String name, TargetType members) {
        int target = space.types.target(members);
        return openTypes().containerType(name, ContainerLayout.Kind.SET, target, target);
    }

    /**
     * Gives the controls of the cycle collector.
     *
     * @return the same each time
     * @throws IllegalStateException if the heap is count-only
     */
    public Gc gc() {
        if (space.types.countOnly) {
            throw new IllegalStateException("A count-only heap has no collector");
        }
        return gc;
    }

    /** {@return this heap's finalizers and destructors, and the delivery of all its callbacks} */
    public Finalization finalization() {
        return collector.finalizers;
    }

    /** {@return this heap's weak references} */
    public WeakRefs weakRefs() {
        return collector.weakRefs;
    }

    /** {@return this heap's weak sets and maps} */
    public WeakCollections weakCollections() {
        return weakCollections;
    }

    /** {@return this heap's links to JVM objects} */
    public Bridge bridge() {
        return links;
    }

    /** {@return the ways to find this heap's leaks and wrong counts} */
    public Diagnostics diagnostics() {
        return inspector;
    }

    /** {@return the heap's figures now; this needs no pause, and works after close too} */
    public HeapStats stats() {
        return new HeapStats(space, collector, links);
    }

    /**
     * Gives every segment that holds no object back to the system, after a short pause. It does not collect.
     *
     * @return the bytes given back
     * @throws IllegalStateException if the heap is closed
     */
    public long trim() {
        return collector.trim();
    }

    /**
     * Checks counts against fields, and the pages and generations against each other, in one pause as long as a few
     * full collections.
     *
     * @throws IllegalStateException that names a fault, such as an object released too often; or if the heap is closed
     */
    public void verify() {
        collector.verify();
    }

    /**
     * Frees all of the heap's memory, live objects included. First it runs the pending cleanups, releases the
     * constants, runs what is queued for the embedder, and waits up to five seconds for the delivery thread. Then, once
     * operations in progress have ended, it runs the destructors of the objects that are left, but not their
     * finalizers. Threads that go on using the heap get an {@link IllegalStateException}. A second call does nothing,
     * and does not wait for the first.
     *
     * @throws LeakException once closed, if there were leaks and the leak check says to throw
     */
    @Override
    public void close() {
        try {
            shutdown.run(leakCheck == LeakCheck.OFF ? null : this::checkForLeaks);
        } finally {
            if (bean != null) {
                bean.unregister();
            }
        }
    }

    private void checkForLeaks() {
        LeakReport report = inspector.leaksNow();
        if (report.leaks().isEmpty()) {
            return;
        }
        if (leakCheck == LeakCheck.THROW) {
            throw new LeakException(report);
        }
        monitor.leaked(report);
    }

    private Types openTypes() {
        collector.world.requireOpen();
        return space.types;
    }

    /** The settings of a new heap. A builder is for one thread, and may build many heaps. */
    public static final class Builder {
        private long maxBytes = 1L << 30;
        private boolean countOnly;
        private boolean debug = debugByProperty();
        private boolean sampleAllocations;
        private boolean collectAlways;
        private @Nullable LeakCheck leakCheck;
        private @Nullable String jmxName;
        private final Map<Delivery.Cause, Delivery> deliveries = new EnumMap<>(Delivery.Cause.class);
        private ErrorHandler errorHandler = Settings::log;
        private Policy policy = Policy.ADAPTIVE;
        private Interlock interlock = Safepoint.defaultInterlock();

        private Builder() {}

        /**
         * Limits the memory that the heap reserves. It is taken as needed, and counts against the JVM's {@code
         * -XX:MaxDirectMemorySize}.
         *
         * @param bytes from 1 MiB to 1 TiB; the default is 1 GiB
         * @return this builder
         * @throws IllegalArgumentException if the limit is out of range
         */
        public Builder maxBytes(long bytes) {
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
        public Builder policy(Policy policy) {
            this.policy = Objects.requireNonNull(policy, "policy");
            return this;
        }

        /**
         * Chooses how a pause stops the mutators.
         *
         * @param interlock the default is {@link Interlock#ASYMMETRIC} on x86-64 HotSpot, else {@link Interlock#FENCED}
         * @return this builder
         * @throws IllegalArgumentException for {@link Interlock#ASYMMETRIC} on a JVM other than HotSpot
         */
        public Builder interlock(Interlock interlock) {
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
        public Builder countOnly(boolean countOnly) {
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
        public Builder delivery(Delivery.Cause cause, Delivery delivery) {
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
        public Builder errorHandler(ErrorHandler handler) {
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
        public Builder debug(boolean debug) {
            this.debug = debug;
            return this;
        }

        /**
         * Records where a few of the allocations that grow the heap are made, for leak reports in production.
         *
         * @param sample the default is false
         * @return this builder
         */
        public Builder sampleAllocations(boolean sample) {
            sampleAllocations = sample;
            return this;
        }

        /**
         * Chooses what closing does about leaks. It looks once the constants are released and cycles are collected.
         *
         * @param check the default is {@link LeakCheck#LOG} in a debug or sampling heap, else {@link LeakCheck#OFF}
         * @return this builder
         */
        public Builder leakCheck(LeakCheck check) {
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
        public Builder collectAtEveryAllocation(boolean always) {
            collectAlways = always;
            return this;
        }

        /**
         * Registers a {@link HeapMXBean} until the heap closes, and names the heap in JFR events and logs.
         *
         * @param name one that no other open heap has
         * @return this builder
         */
        public Builder jmxName(String name) {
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
}
