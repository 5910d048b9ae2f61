package dev.unknot.stress.protocols;

import dev.unknot.heap.Refs;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** A load races with a store that frees the old value, whose slot a stranger then takes. */
@JCStressTest
@Outcome(
        id = {"1, 0", "2, 0"},
        expect = Expect.ACCEPTABLE,
        desc = "The old value or the new, and the old is freed.")
@Outcome(expect = Expect.FORBIDDEN, desc = "A freed object, the stranger, or a leak.")
@State
public class LoadAgainstOverwrite {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private final long old = RIG.node(1, Refs.NULL);
    private final long holder = RIG.node(0, old);
    private final long fresh = RIG.node(2, Refs.NULL);

    @Actor
    public void load(JJ_Result r) {
        r.r1 = RIG.consume(RIG.mutator().get(holder, RIG.next));
    }

    @Actor
    public void overwrite() {
        RIG.mutator().setStolen(holder, RIG.next, fresh);
        RIG.consume(RIG.node(3, Refs.NULL));
    }

    @Arbiter
    public void oldIsLive(JJ_Result r) {
        r.r2 = RIG.mutator().isLive(old) ? 1 : 0;
        RIG.consume(holder);
    }
}
