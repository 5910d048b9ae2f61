package dev.unknot.stress.protocols;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Refs;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** A thread with no count makes a weak reference, while the only owner releases. */
@JCStressTest
@Outcome(id = "1, 1", expect = Expect.ACCEPTABLE, desc = "It was made in time, and its callback ran.")
@Outcome(id = "0, 0", expect = Expect.ACCEPTABLE, desc = "It was refused.")
@Outcome(expect = Expect.FORBIDDEN, desc = "It was made, and never heard of the death.")
@State
public class WeakRefAgainstDeath {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private final long target = RIG.node(7, Refs.NULL);
    private final AtomicInteger calls = new AtomicInteger();
    private long weak;

    @Actor
    public void make(JJ_Result r) {
        try {
            weak = RIG.heap
                    .weakRefs()
                    .newRef(RIG.mutator(), target, (m, ref, none) -> calls.incrementAndGet(), Refs.NULL);
            r.r1 = 1;
        } catch (InvalidReferenceException tooLate) {
            r.r1 = 0;
        }
    }

    @Actor
    public void release() {
        for (int i = ThreadLocalRandom.current().nextInt(8); i > 0; i--) {
            Thread.onSpinWait();
        }
        RIG.mutator().release(target);
    }

    @Arbiter
    public void calls(JJ_Result r) {
        r.r2 = calls.get();
        RIG.mutator().release(weak);
    }
}
