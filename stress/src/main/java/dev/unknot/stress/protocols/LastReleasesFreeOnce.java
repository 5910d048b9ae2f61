package dev.unknot.stress.protocols;

import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** Two owners release together. The witness loses a count each time that its holder is freed. */
@JCStressTest
@Outcome(id = "0, 1", expect = Expect.ACCEPTABLE, desc = "Freed once.")
@Outcome(expect = Expect.FORBIDDEN, desc = "Leaked, or freed twice.")
@State
public class LastReleasesFreeOnce {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private final long witness = RIG.node(0, Refs.NULL);
    private final long object = RIG.mutator().retain(RIG.node(0, RIG.mutator().retain(witness)));

    @Actor
    public void first() {
        RIG.mutator().release(object);
    }

    @Actor
    public void second() {
        RIG.mutator().release(object);
    }

    @Arbiter
    public void liveAndWitnessCount(JJ_Result r) {
        Mutator m = RIG.mutator();
        r.r1 = m.isLive(object) ? 1 : 0;
        r.r2 = m.isLive(witness) ? m.count(witness) : 0;
        RIG.consume(witness);
    }
}
