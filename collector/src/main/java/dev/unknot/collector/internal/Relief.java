package dev.unknot.collector.internal;

import dev.unknot.finalization.Delivery;
import dev.unknot.finalization.internal.Courier;
import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.Owned;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Space;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;
import dev.unknot.rc.internal.Request;

/**
 * Serves an allocation that no page can. It tries again while finalizers, cycles that a pass has uncovered, or the JVM
 * may yet free something.
 */
final class Relief {
    /** How long it waits, in all, for the delivery thread. */
    private static final long RELIEF_NANOS = 1_000_000_000;

    private static final int JVM_ROUNDS = 4;

    final Room room;

    private final Collector collector;
    private final Space space;
    private final Courier courier;
    private final Monitor monitor;

    Relief(Collector collector, Monitor monitor) {
        this.collector = collector;
        this.monitor = monitor;
        space = collector.space;
        courier = collector.courier;
        room = new Room(space, collector.world, this::collectForRoom, courier::backlog);
    }

    @Owned
    long allocate(BoundMutator mutator, Request request) {
        Headroom.requireAmple();
        long start = System.nanoTime();
        int jvmRoundsLeft = JVM_ROUNDS;
        for (int triesLeft = space.types.hidingTypes() + 2; ; triesLeft--) {
            Room.Outcome outcome = new Room.Outcome();
            mutator.mayHaveUncoveredCycles = false;
            boolean pending = courier.isDeliveringElsewhere();
            Errand errands = collector.errandsOf(mutator, () -> room.allocate(mutator, request, outcome));
            if (errands != null || outcome.refusal != null) {
                mutator.endTurn();
            }
            collector.dispatch(mutator, errands, Delivery.Cause.AUTOMATIC_COLLECTION);
            if (outcome.refusal == null) {
                return outcome.object;
            }
            if (triesLeft > 0 && (pending || errands != null || mutator.mayHaveUncoveredCycles)) {
                triesLeft = courier.await(RELIEF_NANOS - (System.nanoTime() - start)) ? triesLeft : 1;
            } else if (jvmRoundsLeft-- > 0 && request.bytes() < space.maxBytes && relievedByTheJvm(mutator)) {
                triesLeft = space.types.hidingTypes() + 3;
                start = System.nanoTime();
            } else {
                throw refused(outcome.refusal, outcome.remedy);
            }
        }
    }

    private boolean relievedByTheJvm(BoundMutator mutator) {
        Foreign foreign = collector.foreign();
        if (foreign == null) {
            return false;
        }
        boolean relieved = foreign.relieve(mutator);
        collector.dispatch(mutator, mutator.takeErrands(), Delivery.Cause.AUTOMATIC_COLLECTION);
        return relieved;
    }

    private HeapFullException refused(HeapFullException plain, String remedy) {
        Foreign foreign = collector.foreign();
        HeapFullException refusal = foreign == null || foreign.excuse().isEmpty()
                ? plain
                : new HeapFullException(
                        plain.requestedBytes(), plain.usedBytes(), plain.maxBytes(), foreign.excuse() + " " + remedy);
        monitor.heapFull(refusal);
        return refusal;
    }

    private void collectForRoom(BoundMutator mutator) {
        if (!space.types.countOnly) {
            collector.announceAndCollect(new CollectionRun(collector, Header.OLD), mutator, true);
        }
    }
}
