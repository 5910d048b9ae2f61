package dev.unknot.stress.protocols;

import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;

/** Two appends to a full list, so both also want to grow it. */
@JCStressTest
@Outcome(id = "7, 3, 1", expect = Expect.ACCEPTABLE, desc = "Both are there, and the locks' counts are gone.")
@Outcome(expect = Expect.FORBIDDEN, desc = "An append or a count was lost.")
@State
public class WritersExcludeEachOther {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private final long list = RIG.fullList(0);

    @Actor
    public void first() {
        RIG.mutator().lists().appendStolen(list, RIG.node(1, Refs.NULL));
    }

    @Actor
    public void second() {
        RIG.mutator().lists().appendStolen(list, RIG.node(2, Refs.NULL));
    }

    @Arbiter
    public void sizeSumAndCount(JJJ_Result r) {
        Mutator m = RIG.mutator();
        r.r1 = m.lists().size(list);
        r.r2 = RIG.consume(m.lists().pop(list)) + RIG.consume(m.lists().pop(list));
        r.r3 = m.count(list);
        m.release(list);
    }
}
