package dev.unknot.stress.protocols;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** The only reference to a young cycle hops between two fields while the young generation is collected. */
public final class MovedReferenceSurvives {
    private MovedReferenceSurvives() {}

    /** The two roles. */
    private static final class Race {
        private static final int MAX_HOPS = 2000;

        private final Rig rig;
        private volatile boolean moving;
        private volatile boolean collected;

        Race(Rig rig) {
            this.rig = rig;
        }

        /** Returns the cycle's content, or -1 if it was freed. */
        long move() {
            Mutator m = rig.mutator();
            long from = rig.node(0, Refs.NULL);
            long cycle = rig.node(42, Refs.NULL);
            long to = rig.node(0, Refs.NULL);
            try {
                m.set(cycle, rig.next, cycle);
                m.setStolen(from, rig.next, cycle);
                moving = true;
                for (int hop = 0; hop < MAX_HOPS && !collected; hop++) {
                    m.setStolen(to, rig.next, m.swap(from, rig.next, Refs.NULL));
                    m.setStolen(from, rig.next, m.swap(to, rig.next, Refs.NULL));
                }
                m.set(cycle, rig.next, Refs.NULL);
                long content = m.getLong(cycle, rig.value);
                m.release(from);
                m.release(to);
                return content;
            } catch (InvalidReferenceException e) {
                return -1;
            }
        }

        /** Returns the objects found dead. */
        long collect() {
            for (int i = 0; i < MAX_HOPS && !moving; i++) {
                Thread.onSpinWait();
            }
            long dead = rig.heap.gc().collect(0);
            collected = true;
            return dead;
        }
    }

    /** With a fence in each operation. */
    @JCStressTest
    @Outcome(id = "42, 0", expect = Expect.ACCEPTABLE, desc = "It survived.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A live object was collected.")
    @State
    public static class Fenced {
        private final Race race = new Race(Rig.FENCED);

        @Actor
        public void mutator(JJ_Result r) {
            r.r1 = race.move();
        }

        @Actor
        public void collector(JJ_Result r) {
            r.r2 = race.collect();
        }
    }

    /** With answers, and a safepoint for the silent. */
    @JCStressTest
    @Outcome(id = "42, 0", expect = Expect.ACCEPTABLE, desc = "It survived.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A live object was collected.")
    @State
    public static class Asymmetric {
        private final Race race = new Race(Rig.ASYMMETRIC);

        @Actor
        public void mutator(JJ_Result r) {
            r.r1 = race.move();
        }

        @Actor
        public void collector(JJ_Result r) {
            r.r2 = race.collect();
        }
    }
}
