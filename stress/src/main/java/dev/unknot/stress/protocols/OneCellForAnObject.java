package dev.unknot.stress.protocols;

import dev.unknot.bridge.Bridge;
import dev.unknot.rc.Mutator;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.ZZ_Result;

/** Two threads ask for one object's cell, while one of them lets an earlier cell of it die. */
@JCStressTest
@Outcome(id = "true, true", expect = Expect.ACCEPTABLE, desc = "One cell, which opens.")
@Outcome(expect = Expect.FORBIDDEN, desc = "Two cells, or a dead one.")
@State
public class OneCellForAnObject {
    private static final Rig RIG = Rig.ASYMMETRIC;
    private static final Bridge BRIDGE = RIG.heap.bridge();

    private final Object target = new Object();
    private final long earlier = BRIDGE.cellOf(RIG.mutator(), target);
    private long first;
    private long second;

    @Actor
    public void releaseAndAsk() {
        RIG.mutator().release(earlier);
        first = BRIDGE.cellOf(RIG.mutator(), target);
    }

    @Actor
    public void ask() {
        second = BRIDGE.cellOf(RIG.mutator(), target);
    }

    @Arbiter
    public void sameAndOpens(ZZ_Result r) {
        Mutator m = RIG.mutator();
        r.r1 = first == second;
        r.r2 = m.isLive(second)
                && m.count(second) == 2
                && BRIDGE.objectOf(m, second).equals(target);
        if (r.r1 && r.r2) {
            m.release(first);
            m.release(second);
        }
    }
}
