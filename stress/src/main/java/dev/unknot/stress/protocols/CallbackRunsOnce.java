package dev.unknot.stress.protocols;

import dev.unknot.heap.Refs;
import java.util.concurrent.atomic.AtomicInteger;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;

/** A target dies while one of its two weak references does. The witness is that one's context. */
@JCStressTest
@Outcome(
        id = {"0, 1, 1", "1, 1, 1"},
        expect = Expect.ACCEPTABLE,
        desc = "At most once for the dying, once for the kept.")
@Outcome(expect = Expect.FORBIDDEN, desc = "A callback was lost, repeated or given a dead reference.")
@State
public class CallbackRunsOnce {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private final AtomicInteger dyingCalls = new AtomicInteger();
    private final AtomicInteger keptCalls = new AtomicInteger();
    private final long target = RIG.node(7, Refs.NULL);
    private final long witness = RIG.node(0, Refs.NULL);
    private final long kept = watch(keptCalls, Refs.NULL);
    private final long dying = watch(dyingCalls, witness);

    @Actor
    public void releaseTarget() {
        RIG.mutator().release(target);
    }

    @Actor
    public void releaseReference() {
        RIG.mutator().release(dying);
    }

    @Arbiter
    public void callsAndWitnessCount(JJJ_Result r) {
        r.r1 = dyingCalls.get();
        r.r2 = keptCalls.get();
        r.r3 = RIG.mutator().isLive(witness) ? RIG.mutator().count(witness) : 0;
        RIG.consume(witness);
        RIG.mutator().release(kept);
    }

    private long watch(AtomicInteger calls, long context) {
        return RIG.heap
                .weakRefs()
                .newRef(RIG.mutator(), target, (m, ref, given) -> calls.addAndGet(m.isLive(ref) ? 1 : 10), context);
    }
}
