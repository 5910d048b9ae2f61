package dev.unknot;

import dev.unknot.bridge.Bridge;
import dev.unknot.bridge.internal.Links;
import dev.unknot.collector.Gc;
import dev.unknot.collector.internal.Collector;
import dev.unknot.collector.internal.GcControl;
import dev.unknot.collector.internal.Settings;
import dev.unknot.collector.internal.Shutdown;
import dev.unknot.debug.Diagnostics;
import dev.unknot.debug.LeakCheck;
import dev.unknot.debug.LeakException;
import dev.unknot.debug.LeakReport;
import dev.unknot.debug.internal.Inspector;
import dev.unknot.finalization.Finalization;
import dev.unknot.heap.ArrayType;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.TargetType;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.internal.HeapBean;
import dev.unknot.internal.JvmMonitor;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.Tracer;
import dev.unknot.weak.WeakCollections;
import dev.unknot.weak.WeakRefs;
import dev.unknot.weak.internal.WeakTables;
import java.util.Map;
import java.util.Objects;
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
    final @Nullable HeapBean bean;
    private final WeakCollections weakCollections;
    private final Shutdown shutdown;

    Heap(HeapBuilder builder) {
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
                        builder.collectorThreads,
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
    public static HeapBuilder builder() {
        return new HeapBuilder();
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
     * Frees all of the heap's memory, live objects included. First it runs the pending cleanups, collects
     * cycles, runs what is queued for the embedder and releases the constants, for up to five seconds. Then, once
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
}
