package dev.unknot.stress.protocols;

import dev.unknot.bridge.Wrapper;
import dev.unknot.heap.Refs;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** One thread reads a wrapper and closes it, while another closes it. Cleanup takes the same path as a close. */
@JCStressTest
@Outcome(
        id = {"7, 1", "0, 1"},
        expect = Expect.ACCEPTABLE,
        desc = "The object or a refusal, and one release.")
@Outcome(expect = Expect.FORBIDDEN, desc = "No release, or two.")
@State
public class WrapperReleasesOnce {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private final long object = RIG.node(7, Refs.NULL);
    private final Wrapper wrapper = RIG.heap.bridge().wrapperOf(RIG.mutator(), object);

    @Actor
    public void getAndClose(JJ_Result r) {
        try {
            r.r1 = RIG.consume(wrapper.get(RIG.mutator()));
        } catch (IllegalStateException closed) {
            r.r1 = 0;
        }
        wrapper.close();
    }

    @Actor
    public void close() {
        wrapper.close();
    }

    @Arbiter
    public void count(JJ_Result r) {
        r.r2 = RIG.mutator().isLive(object) ? RIG.mutator().count(object) : 0;
        RIG.consume(object);
    }
}
