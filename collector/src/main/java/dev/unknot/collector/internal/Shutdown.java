package dev.unknot.collector.internal;

import dev.unknot.finalization.internal.Courier;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.rc.internal.BoundMutator;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Closes a heap, once. */
public final class Shutdown {
    private static final int MAX_ROUNDS = 100;
    private static final int MAX_ROUNDS_FOR_CYCLES = 10;
    private static final long DELIVERY_NANOS = 5_000_000_000L;

    private final Collector collector;
    private final Courier courier;
    private final Runnable atEnd;
    private final AtomicBoolean started = new AtomicBoolean();

    /** The last runs once no mutator can. */
    public Shutdown(Collector collector, Runnable atEnd) {
        this.atEnd = atEnd;
        this.collector = collector;
        courier = collector.courier;
    }

    /** A last look, if given, comes once all that can die has died. */
    public void run(@Nullable Runnable lastLook) {
        Headroom.require();
        if (started.getAndSet(true)) {
            return;
        }
        BoundMutator m = collector.isClosed() ? null : collector.current();
        try {
            if (m != null) {
                finishUserCode(m);
                if (lastLook != null) {
                    lastLook.run();
                }
            }
        } finally {
            boolean whole = !collector.isClosed();
            collector.shutMutatorsOut();
            try {
                if (m != null && whole) {
                    courier.close(m);
                    destroyWhatIsLeft(m);
                }
            } finally {
                courier.abandon();
                collector.space.close();
                atEnd.run();
            }
        }
    }

    /**
     * Each kind can set off the others. Constants go only once all is quiet, and the plain ones last, for finalizers
     * use them. The rounds are bounded, for other threads may be adding more.
     */
    private void finishUserCode(BoundMutator m) {
        long start = System.nanoTime();
        for (int round = 0; round < MAX_ROUNDS; round++) {
            boolean busy = collector.weakRefs.cleanups.runRemaining(m);
            if (!collector.space.types.countOnly) {
                busy |= collector.collectOnRequest(Header.OLD) > 0 && round < MAX_ROUNDS_FOR_CYCLES;
            }
            busy |= courier.isDeliveringElsewhere();
            busy |= courier.drain() > 0;
            courier.await(DELIVERY_NANOS - (System.nanoTime() - start));
            if (System.nanoTime() - start > DELIVERY_NANOS) {
                break;
            }
            if (!busy && !collector.mutators.releaseConstants(false)) {
                break;
            }
        }
        collector.mutators.releaseConstants(true);
    }

    /** No mutator can run any more, so this thread has the memory to itself, with no pause and no lock. */
    private void destroyWhatIsLeft(BoundMutator m) {
        if (!collector.finalizers.hasDestructors()) {
            return;
        }
        Census census = new Census(collector.space);
        for (census.start(Header.UNTRACKED); census.nextPage(); ) {
            for (int i = 0, found = census.gather(Header.ages(Header.YOUNG, Header.HELD)); i < found; i++) {
                long meta = Memory.getLong(census.addresses[i] + Header.META);
                if ((meta & Header.HOOKED) != 0) {
                    m.runErrands(collector.finalizers.destroying(collector.space.types.of(meta), census.addresses[i]));
                }
            }
        }
    }
}
