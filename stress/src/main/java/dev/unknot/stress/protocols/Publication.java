package dev.unknot.stress.protocols;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Slots;
import dev.unknot.rc.Mutator;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.J_Result;

/** A new object, in a slot that another object has just dirtied, reaches a second thread. */
public final class Publication {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private Publication() {}

    /** A field brings the object with all that was written to it. */
    @JCStressTest
    @Outcome(
            id = {"0", "42"},
            expect = Expect.ACCEPTABLE,
            desc = "Not yet, or whole.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "Half made.")
    @State
    public static class ThroughAField {
        private final long holder = RIG.node(0, Refs.NULL);

        @Actor
        public void publish() {
            RIG.consume(RIG.node(13, Refs.NULL));
            RIG.mutator().setStolen(holder, RIG.next, RIG.node(42, Refs.NULL));
        }

        @Actor
        public void read(J_Result r) {
            long seen = RIG.mutator().get(holder, RIG.next);
            r.r1 = seen == Refs.NULL ? 0 : RIG.consume(seen) == 42 ? 42 : -1;
        }

        @Arbiter
        public void drop(J_Result r) {
            RIG.consume(holder);
        }
    }

    /**
     * The header alone brings zeroed fields. The reader guesses the reference that the slot will have next, which is
     * the earliest that any race could deliver it.
     */
    @JCStressTest
    @Outcome(
            id = {"-1", "0"},
            expect = Expect.ACCEPTABLE,
            desc = "Not live yet, or zeroed.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "The slot's earlier contents.")
    @State
    public static class ByARace {
        private static final int TRIES = 200;

        private volatile long guess;
        private long object;
        private long seen;

        @Actor
        public void publish() {
            long earlier = RIG.node(13, Refs.NULL);
            guess = Header.dead(earlier) | Slots.id(earlier);
            RIG.consume(earlier);
            object = RIG.mutator().allocate(RIG.node);
        }

        @Actor
        public void read(J_Result r) {
            Mutator m = RIG.mutator();
            for (int i = 0; i < TRIES && seen == Refs.NULL; i++) {
                long ref = guess;
                if (m.isLive(ref)) {
                    seen = ref;
                    try {
                        r.r1 = m.getLong(ref, RIG.value);
                    } catch (InvalidReferenceException strangerDied) {
                        r.r1 = -2;
                    }
                }
            }
        }

        /** If the page changed hands in between, the guess named a stranger, and the read says nothing. */
        @Arbiter
        public void discountWrongGuess(J_Result r) {
            r.r1 = seen == object ? r.r1 : -1;
            RIG.consume(object);
        }
    }
}
