package dev.unknot.stress.protocols;

import dev.unknot.heap.Refs;
import dev.unknot.rc.Handle;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** One thread reads a handle and then closes it, while another closes it. */
@JCStressTest
@Outcome(
        id = {"7, 0", "0, 0"},
        expect = Expect.ACCEPTABLE,
        desc = "The object or a refusal, and it is freed once.")
@Outcome(expect = Expect.FORBIDDEN, desc = "A freed object, or a leak.")
@State
public class HandleGetAgainstClose {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private final long object = RIG.node(7, Refs.NULL);
    private final Handle handle = RIG.mutator().handle(object);

    @Actor
    public void getAndClose(JJ_Result r) {
        try {
            r.r1 = RIG.readOften(7, () -> handle.get(RIG.mutator()));
        } catch (IllegalStateException closed) {
            r.r1 = 0;
        }
        handle.close();
    }

    @Actor
    public void close() {
        handle.close();
    }

    @Arbiter
    public void objectIsLive(JJ_Result r) {
        r.r2 = RIG.mutator().isLive(object) ? 1 : 0;
    }
}
