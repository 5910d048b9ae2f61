package dev.unknot.stress.protocols;

import dev.unknot.Heap;
import dev.unknot.finalization.Delivery;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.Refs;
import java.util.concurrent.Semaphore;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.Z_Result;

/** An errand that has been queued is not overlooked. */
public final class DrainAgainstOffer {
    private DrainAgainstOffer() {}

    private static void drop(Rig rig, Finalizer finalizer) {
        long object = rig.node(0, Refs.NULL);
        rig.heap.finalization().register(rig.mutator(), object, Finalizer.Kind.STANDARD, finalizer);
        rig.mutator().release(object);
    }

    /** The embedder drains while another thread is midway through an offer ahead of its own. */
    @JCStressTest
    @Outcome(id = "true", expect = Expect.ACCEPTABLE, desc = "Its own finalizer ran.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "It took a half-made offer for the end.")
    @State
    public static class ByTheEmbedder {
        private static final Rig RIG = new Rig(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.MANUAL));

        private boolean ran;

        @Actor
        public void offer() {
            drop(RIG, (m, self) -> {});
        }

        @Actor
        public void offerAndDrain(Z_Result r) {
            drop(RIG, (m, self) -> ran = true);
            RIG.heap.finalization().drain();
            r.r1 = ran;
        }
    }

    /** An offer comes just as the delivery thread goes to sleep. The second actor only claims a processor for that. */
    @JCStressTest
    @Outcome(id = "true", expect = Expect.ACCEPTABLE, desc = "It woke.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "It slept on.")
    @State
    public static class ByTheThread {
        private static final Rig RIG = new Rig(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.THREAD));
        private static final long PATIENCE_NANOS = 2_000_000_000;

        private final Semaphore ran = new Semaphore(0);

        @Actor
        public void offer(Z_Result r) {
            r.r1 = offerAndWait();
        }

        @Actor
        public void idle() {}

        @SuppressWarnings("ThreadPriorityCheck")
        private boolean offerAndWait() {
            drop(RIG, (m, self) -> ran.release());
            for (long start = System.nanoTime(); System.nanoTime() - start < PATIENCE_NANOS; Thread.yield()) {
                if (ran.tryAcquire()) {
                    return true;
                }
            }
            return false;
        }
    }
}
