package dev.unknot.stress.protocols;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Refs;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;

/** A thread with no count retains, while the only owner releases and reuses the slot. */
@JCStressTest
@Outcome(id = "1, 7, 1", expect = Expect.ACCEPTABLE, desc = "The retain won, and the object lives.")
@Outcome(id = "0, -1, 1", expect = Expect.ACCEPTABLE, desc = "The retain threw, and the object is gone.")
@Outcome(expect = Expect.FORBIDDEN, desc = "Revived, freed under its owner, or the next object was touched.")
@State
public class RetainAgainstLastRelease {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private final long object = RIG.node(7, Refs.NULL);
    private long successor;

    @Actor
    public void retain(JJJ_Result r) {
        try {
            RIG.mutator().retain(object);
            r.r1 = 1;
        } catch (InvalidReferenceException e) {
            r.r1 = 0;
        }
    }

    @Actor
    public void release() {
        RIG.mutator().release(object);
        successor = RIG.mutator().allocate(RIG.node);
    }

    @Arbiter
    public void contentAndSuccessorCount(JJJ_Result r) {
        r.r2 = RIG.consume(object);
        r.r3 = RIG.mutator().isLive(successor) ? RIG.mutator().count(successor) : 0;
        RIG.consume(successor);
    }
}
