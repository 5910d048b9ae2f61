package dev.unknot.stress.protocols;

import dev.unknot.Heap;
import dev.unknot.finalization.Delivery;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.Refs;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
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

    /** An offer comes just as the delivery thread goes to sleep. */
    @JCStressTest
    @Outcome(id = "true", expect = Expect.ACCEPTABLE, desc = "It woke.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "It slept on.")
    @State
    public static class ByTheThread {
        private static final Rig RIG = new Rig(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.THREAD));
        private static final CountDownLatch STARTED = new CountDownLatch(1);
        private static final long PATIENCE_NANOS = 1_000_000_000;
        private static final int OFFERS = 20;

        private final Semaphore over = new Semaphore(0);
        private volatile int ran;

        @Actor
        public void offer(Z_Result r) {
            while (STARTED.getCount() > 0) {
                Thread.onSpinWait();
            }
            r.r1 = IntStream.rangeClosed(1, OFFERS).allMatch(this::offerAndWait);
            over.release();
        }

        /** The delivery thread inherits this actor's processor, and this actor then sleeps. */
        @Actor
        public void lendAProcessor() {
            if (STARTED.getCount() > 0) {
                drop(RIG, (m, self) -> STARTED.countDown());
            }
            over.acquireUninterruptibly();
        }

        /** The next object is made in advance, so that its release follows the last finalizer closely. */
        private boolean offerAndWait(int number) {
            long object = RIG.node(0, Refs.NULL);
            RIG.heap.finalization().register(RIG.mutator(), object, Finalizer.Kind.STANDARD, (m, self) -> ran = number);
            boolean earlierRan = awaitRan(number - 1);
            RIG.mutator().release(object);
            return earlierRan && (number < OFFERS || awaitRan(number));
        }

        private boolean awaitRan(int number) {
            for (long start = System.nanoTime(); ran != number; Thread.onSpinWait()) {
                if (System.nanoTime() - start > PATIENCE_NANOS) {
                    return false;
                }
            }
            return true;
        }
    }
}
