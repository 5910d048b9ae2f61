package dev.unknot;

import dev.unknot.collector.Gc;
import dev.unknot.collector.Interlock;
import dev.unknot.collector.Policy;
import dev.unknot.collector.internal.Collector;
import dev.unknot.collector.internal.Safepoint;
import dev.unknot.heap.ArrayType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.internal.Space;
import dev.unknot.rc.Mutator;
import java.util.Objects;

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
 */
public final class Heap implements AutoCloseable {
    private final Space space;
    private final Collector collector;

    private Heap(Builder builder) {
        space = new Space(builder.maxBytes);
        collector = new Collector(space, builder.policy, builder.interlock);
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
        return collector.newMutator();
    }

    /**
     * Starts to declare a type with fields.
     *
     * @param name the name, for messages
     * @return a builder to add the fields to
     * @throws IllegalArgumentException if the name is blank
     * @throws IllegalStateException if the heap is closed
     */
    public ObjectType.Builder type(String name) {
        collector.world.requireOpen();
        return space.types.objectType(name);
    }

    /**
     * Declares a type of reference arrays.
     *
     * @param name the name, for messages
     * @return the new type
     * @throws IllegalArgumentException if the name is blank
     * @throws IllegalStateException if the heap is closed
     */
    public ArrayType arrayType(String name) {
        collector.world.requireOpen();
        return space.types.arrayType(name);
    }

    /** {@return the controls of the cycle collector} */
    public Gc gc() {
        return collector;
    }

    /** {@return the heap's figures now; this needs no pause, and works after close too} */
    public HeapStats stats() {
        return new HeapStats(space, collector);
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
     * Frees all of the heap's memory, live objects included, once operations in progress have ended. Threads that go on
     * using it get an {@link IllegalStateException}. Closing twice does nothing.
     */
    @Override
    public void close() {
        collector.close();
    }

    /** The settings of a new heap. A builder is for one thread, and may build many heaps. */
    public static final class Builder {
        private long maxBytes = 1L << 30;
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
         * Makes an empty heap.
         *
         * @return the heap, which the caller closes
         * @throws IllegalStateException that names the flag, if the JVM was started without the one that Agrona needs
         */
        public Heap build() {
            return new Heap(this);
        }
    }
}
