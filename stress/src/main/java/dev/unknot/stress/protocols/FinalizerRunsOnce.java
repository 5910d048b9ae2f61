package dev.unknot.stress.protocols;

import dev.unknot.finalization.Finalization;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;

/** One thread releases a finalizable object. Another follows a weak reference to it, cancels, and releases too. */
@JCStressTest
@Outcome(
        id = {"1, 0, 0", "0, 1, 0"},
        expect = Expect.ACCEPTABLE,
        desc = "It ran or was cancelled, and is freed.")
@Outcome(expect = Expect.FORBIDDEN, desc = "Both, neither or twice; or a leak.")
@State
public class FinalizerRunsOnce {
    private static final Rig RIG = Rig.ASYMMETRIC;
    private static final Finalization FINALIZATION = RIG.heap.finalization();
    private static final ObjectType TYPE =
            RIG.heap.type("Finalizable").weaklyReferenceable().build();
    /** By reference, because a type's finalizer knows no state. */
    private static final Map<Long, Integer> RUNS = new ConcurrentHashMap<>();

    static {
        FINALIZATION.setFinalizer(TYPE, (m, self) -> RUNS.merge(self, 1, Integer::sum));
    }

    private final long object = RIG.mutator().allocate(TYPE);
    private final long weak = RIG.heap.weakRefs().newRef(RIG.mutator(), object);

    @Actor
    public void release() {
        RIG.mutator().release(object);
    }

    @Actor
    public void followAndCancel(JJJ_Result r) {
        Mutator m = RIG.mutator();
        long followed = RIG.heap.weakRefs().follow(m, weak);
        r.r2 = followed != Refs.NULL && FINALIZATION.cancel(m, followed) ? 1 : 0;
        m.release(followed);
    }

    @Arbiter
    public void runsAndLive(JJJ_Result r) {
        r.r1 = Objects.requireNonNullElse(RUNS.remove(object), 0);
        r.r3 = RIG.mutator().isLive(object) ? 1 : 0;
        RIG.mutator().release(weak);
    }
}
