package dev.unknot.finalization.internal;

import dev.unknot.finalization.Destructor;
import dev.unknot.finalization.Finalization;
import dev.unknot.finalization.Finalizer;
import dev.unknot.finalization.FinalizerQueue;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.BuiltInLayout;
import dev.unknot.heap.internal.FixedLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.Access;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Which finalizer and destructor each object has. A pending finalizer is a flag in the header, and whoever clears that
 * flag runs it. The finalizer itself is its type's, or is found by the object's reference.
 */
public final class Finalizers implements Finalization {
    private static final int STRIPES = 16;
    private static final long KINDS = Header.ORDERED | Header.LEGACY;
    private static final long PENDING = Header.FINALIZABLE | Header.REGISTERED | KINDS;

    private final Types types;
    private final Courier courier;
    private final Map<Layout, Finalizer> byType = new ConcurrentHashMap<>();
    private final Map<Layout, Destructor> destructors = new ConcurrentHashMap<>();
    /** Each is its own monitor, taken inside the gate by threads that never wait for a pause with it. */
    private final List<Long2ObjectHashMap<Registration>> byObject = Stream.generate(
                    Long2ObjectHashMap<Registration>::new)
            .limit(STRIPES)
            .toList();

    private record Registration(Finalizer finalizer, long serial) {}

    public Finalizers(Types types, Courier courier) {
        this.types = types;
        this.courier = courier;
    }

    @Override
    public void setFinalizer(ManagedType type, Finalizer.Kind kind, Finalizer finalizer) {
        attach(type, "finalizer", byType, finalizer, flagsOf(kind));
    }

    @Override
    public void setDestructor(ObjectType type, Destructor destructor) {
        attach(type, "destructor", destructors, destructor, Header.HOOKED);
    }

    @Override
    public void register(Mutator mutator, @Borrowed long object, Finalizer.Kind kind, Finalizer finalizer) {
        long flags = flagsOf(kind) | Header.REGISTERED;
        Objects.requireNonNull(finalizer, "finalizer");
        BoundMutator m = BoundMutator.of(mutator, types);
        m.enter();
        try {
            long address = m.locate(object);
            if (m.layoutAt(address) instanceof BuiltInLayout) {
                throw m.wrongType(object, "and only objects of declared types take a finalizer");
            }
            m.addCount(object);
            long found = tryRegister(object, address, flags, new Registration(finalizer, m.nextSerial()));
            m.dropStrayCount(object);
            if (found != 0) {
                throw new IllegalStateException(Refs.toString(object)
                        + (found == Header.FINALIZED
                                ? " has been finalized, which happens once"
                                : " already has a finalizer"));
            }
        } finally {
            m.leave();
        }
    }

    @Override
    public boolean cancel(Mutator mutator, @Borrowed long object) {
        BoundMutator m = BoundMutator.of(mutator, types);
        m.enter();
        try {
            long address = m.locate(object);
            boolean had = take(m, m.addCount(object), address, 0, 0) != null;
            m.dropStrayCount(object);
            return had;
        } finally {
            m.leave();
        }
    }

    @Override
    public FinalizerQueue newQueue(Runnable trigger) {
        return new DeadQueue(this, Objects.requireNonNull(trigger, "trigger"));
    }

    @Override
    public long drain() {
        return courier.drain();
    }

    @Override
    public boolean awaitDelivery(Duration timeout) throws InterruptedException {
        boolean delivered = courier.await(TimeUnit.NANOSECONDS.convert(timeout));
        if (!delivered && Thread.interrupted()) {
            throw new InterruptedException();
        }
        return delivered;
    }

    /** The errand that takes over an object's last count. */
    public Errand finalizing(@Stolen long object) {
        return new Errand() {
            @Override
            public void run(BoundMutator m) {
                runIfPending(m, object, 0);
                m.usable().releaseQuietly(object);
            }

            @Override
            public @Borrowed long finalizes() {
                return object;
            }

            @Override
            public void share(BoundMutator m) {
                m.share(object);
            }
        };
    }

    /** The errand for a destructor, with a copy of the object's data; or null if its type has none. */
    public @Nullable Errand destroying(Layout layout, long address) {
        Destructor destructor = destructors.get(layout);
        return destructor == null ? null : new Destruction(destructor, (FixedLayout) layout, address);
    }

    /**
     * Inside the gate: puts objects in the order in which they got their finalizers. Addresses would do, but that they
     * differ in a debug heap.
     */
    public @Borrowed long[] oldestFirst(BoundMutator m, @Borrowed long[] objects) {
        long[] keys = new long[objects.length];
        Arrays.setAll(keys, i -> serialOf(m, objects[i]));
        long least = Arrays.stream(keys).min().orElse(0);
        Arrays.setAll(keys, i -> Math.min(keys[i] - least, Integer.MAX_VALUE) << Integer.SIZE | i);
        Arrays.sort(keys);
        Arrays.setAll(keys, i -> objects[(int) keys[i]]);
        return keys;
    }

    public boolean hasDestructors() {
        return !destructors.isEmpty();
    }

    /** Outside the gate, with a count on the object. A finalizer with any of these flags is left pending. */
    public void runIfPending(BoundMutator m, @Borrowed long object, long unless) {
        Finalizer finalizer;
        m.enter();
        try {
            long address = m.find(object);
            // Another finalizer may have released it once too often.
            finalizer = Access.isLiveAt(address, object) ? take(m, object, address, unless, Header.FINALIZED) : null;
        } finally {
            m.stepOut();
        }
        try {
            if (finalizer != null) {
                finalizer.run(m, object);
            }
        } catch (Throwable e) {
            m.failed(e);
        }
    }

    private long serialOf(BoundMutator m, @Borrowed long object) {
        long address = m.find(object);
        if (!Access.isLiveAt(address, object)) {
            return 0;
        }
        if ((Memory.getLong(address + Header.META) & Header.REGISTERED) == 0) {
            return m.layoutAt(address).isNumbered() ? Memory.getLong(m.serialSlot(object)) : 0;
        }
        Long2ObjectHashMap<Registration> stripe = stripeOf(object);
        synchronized (stripe) {
            Registration registration = stripe.get(object);
            return registration == null ? 0 : registration.serial;
        }
    }

    /** Returns the flag that forbids it, or 0. */
    private long tryRegister(@Borrowed long object, long address, long flags, Registration finalizer) {
        Long2ObjectHashMap<Registration> stripe = stripeOf(object);
        synchronized (stripe) {
            long meta = Memory.getLongAcquire(address + Header.META);
            long forbidding = meta & (Header.FINALIZABLE | Header.FINALIZED);
            if (forbidding == 0) {
                stripe.put(object, finalizer);
                // With no finalizer pending, only this monitor's holder changes the flags. The caller's release of its
                // count publishes them.
                Memory.putLong(address + Header.META, meta | flags);
            }
            return forbidding;
        }
    }

    /** Clears the pending flags and sets {@code mark}, for one caller only. jcstress: FinalizerRunsOnce. */
    private @Nullable Finalizer take(BoundMutator m, @Borrowed long object, long address, long unless, long mark) {
        // Acquire, so that each call reads afresh.
        long meta = Memory.getLongAcquire(address + Header.META);
        if ((meta & Header.FINALIZABLE) == 0 || (meta & unless) != 0) {
            return null;
        }
        if ((meta & Header.REGISTERED) == 0) {
            // It orders nothing: it only picks the one caller.
            return Memory.compareAndSet(m.segment(object), address + Header.META, meta, (meta & ~PENDING) | mark)
                    ? byType.get(types.of(meta))
                    : take(m, object, address, unless, mark);
        }
        Long2ObjectHashMap<Registration> stripe = stripeOf(object);
        synchronized (stripe) {
            Registration registration = stripe.remove(object);
            if (registration != null) {
                Memory.putLong(address + Header.META, (Memory.getLong(address + Header.META) & ~PENDING) | mark);
            }
            return registration == null ? null : registration.finalizer;
        }
    }

    private <T> void attach(ManagedType type, String what, Map<Layout, T> table, T code, long flags) {
        Objects.requireNonNull(code, what);
        if (!(Objects.requireNonNull(type, "type") instanceof Layout layout)) {
            throw new IllegalArgumentException(type + " is built in, and only declared types take a " + what);
        }
        types.addFlags(layout, flags, () -> {
            if (table.putIfAbsent(layout, code) != null) {
                throw new IllegalStateException(type + " already has a " + what);
            }
        });
    }

    private Long2ObjectHashMap<Registration> stripeOf(@Borrowed long object) {
        return byObject.get(Slots.stripe(object, STRIPES));
    }

    private static long flagsOf(Finalizer.Kind kind) {
        return Header.FINALIZABLE
                | switch (Objects.requireNonNull(kind, "kind")) {
                    case STANDARD -> 0;
                    case ORDERED -> Header.ORDERED;
                    case LEGACY -> Header.LEGACY;
                };
    }
}
