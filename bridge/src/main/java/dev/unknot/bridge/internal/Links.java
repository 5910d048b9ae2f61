package dev.unknot.bridge.internal;

import dev.unknot.bridge.Bridge;
import dev.unknot.bridge.Wrapper;
import dev.unknot.collector.Gc;
import dev.unknot.collector.internal.Collector;
import dev.unknot.collector.internal.Foreign;
import dev.unknot.collector.internal.GcControl;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.BoundMutator;
import java.lang.ref.Reference;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The bridge's operations, for users and for the collector. */
public final class Links implements Bridge, Foreign {
    private static final int MAX_MIRRORS = 3;

    private final Space space;
    private final Collector collector;
    private final Gc gc;
    private final Cells cells = new Cells();
    private final Claims claims = new Claims();
    private final Reaper reaper;
    private final Pressure pressure;

    /** Written in a pause, and read inside the gate. */
    private @Nullable Mirror mirror;

    public Links(Space space, GcControl gc) {
        this.space = space;
        this.gc = gc;
        collector = gc.collector;
        reaper = new Reaper(this, collector);
        pressure = new Pressure(claims, reaper);
    }

    @Override
    public @Owned long cellOf(Mutator mutator, Object object) {
        BoundMutator m = own(mutator);
        long cell = findOrLink(m, Objects.requireNonNull(object, "object"), Refs.NULL);
        if (cell != Refs.NULL) {
            return cell;
        }
        collector.link(this);
        return findOrLink(m, object, m.allocateValue(Types.JVM_CELL, Sized.CONTENTS, System.identityHashCode(object)));
    }

    @Override
    public Object objectOf(Mutator mutator, @Borrowed long cell) {
        BoundMutator m = own(mutator);
        m.enter();
        try {
            long address = m.locate(cell);
            Cell link = m.layoutAt(address).id == Types.JVM_CELL ? cells.of(cell, address) : null;
            if (link == null) {
                throw m.wrongType(cell, "not a cell of a JVM object");
            }
            Object target = link.restore();
            if (target == null) {
                throw new IllegalStateException("The JVM has collected the target of " + Refs.toString(cell)
                        + ", which was in a dead cycle through both heaps");
            }
            return target;
        } finally {
            m.leave();
        }
    }

    @Override
    public Wrapper wrapperOf(Mutator mutator, @Borrowed long object) {
        BoundMutator m = own(mutator);
        LinkedWrapper wrapper;
        collector.link(this);
        m.enter();
        try {
            m.locate(object);
            reenter(object);
            wrapper = claims.findOrMake(m, object, counted -> new LinkedWrapper(this, counted, reaper.unreachable));
        } finally {
            m.leave();
        }
        reaper.start();
        return wrapper;
    }

    @Override
    public long collect() {
        long before = reaper.reaped.get();
        // What a dead wrapper leads to stays strong until that is released, so the mirror must be made with none left.
        long seen;
        int tries = 0;
        do {
            seen = reap();
            collectHere();
        } while (reap() != seen && ++tries < MAX_MIRRORS);
        if (!Pressure.askJvmToCollect()) {
            throw new IllegalStateException(Pressure.DISABLED);
        }
        reap();
        collectHere();
        return reaper.reaped.get() - before;
    }

    @Override
    public boolean reenter(@Borrowed long object) {
        return mirror == null || mirror.restore(object);
    }

    @Override
    public void cellDied(@Borrowed long cell, long address) {
        cells.unlink(cell, address);
    }

    /** With no cell or no wrapper there is no cycle to show, but an old mirror may still know of dead objects. */
    @Override
    public void afterFullCollection() {
        if (mirror == null && (cells() == 0 || wrappers() == 0)) {
            return;
        }
        collector.inPause(() -> {
            if (cells() == 0) {
                mirror = null;
                claims.matching(claim -> true).stream()
                        .map(claim -> claim.wrapper.get())
                        .filter(Objects::nonNull)
                        .forEach(wrapper -> wrapper.mirror = null);
            } else {
                MirrorBuilder.build(space, cells, claims.matching(claim -> true), built -> mirror = built);
            }
        });
    }

    @Override
    public boolean relieve(BoundMutator m) {
        return pressure.relieve(m, () -> {
            if (space.types.countOnly) {
                collectHere();
            }
        });
    }

    @Override
    public String excuse() {
        return pressure.excuse();
    }

    @Override
    public @Borrowed LongStream wrapped() {
        return claims.matching(claim -> true).stream().mapToLong(claim -> claim.object);
    }

    @Override
    public String describe(@Borrowed long cell, long address) {
        Cell link = cells.of(cell, address);
        Object target = link == null ? null : link.restore();
        return target == null
                ? "of a collected object"
                : "of a " + target.getClass().getName();
    }

    public long cells() {
        return cells.size.sum();
    }

    public long wrappers() {
        return claims.size.sum();
    }

    /** Once no mutator can run. */
    public void shutDown() {
        reaper.stop();
        cells.clear();
        claims.clear();
        mirror = null;
    }

    BoundMutator own(Mutator mutator) {
        return BoundMutator.of(mutator, space.types);
    }

    void close(LinkedWrapper wrapper) {
        try {
            if (!wrapper.claim.isReleased()) {
                BoundMutator m = collector.current();
                release(m, wrapper.claim, wrapper);
                collector.deliverAfterRelease(m);
            }
        } catch (IllegalStateException e) {
            if (!collector.isClosed()) {
                throw e;
            }
        } finally {
            Reference.reachabilityFence(wrapper);
        }
    }

    /** Its mirror goes with a wrapper, so the finalizers that this sets off need the targets restored first. */
    boolean release(BoundMutator m, Claim claim, @Nullable LinkedWrapper wrapper) {
        m.enter();
        try {
            if (wrapper != null) {
                wrapper.restoreTargets();
            }
            reenter(claim.object);
            if (!claims.take(claim)) {
                return false;
            }
            m.dropCount(claim.object);
            return true;
        } finally {
            m.stepOut();
        }
    }

    /** Returns how many have been reaped in all. */
    private long reap() {
        BoundMutator m = collector.current();
        reaper.reapNow(m, claims);
        collector.deliverAfterRelease(m);
        return reaper.reaped.get();
    }

    private void collectHere() {
        if (space.types.countOnly) {
            collector.exclusively(this::afterFullCollection);
        } else {
            gc.collect();
        }
    }

    private @Owned long findOrLink(BoundMutator m, Object object, @Stolen long fresh) {
        m.enter();
        try {
            long cell = cells.findOrLink(m, object, fresh);
            m.dropStrayCount(cell == fresh ? Refs.NULL : fresh);
            return cell;
        } finally {
            m.leave();
        }
    }
}
