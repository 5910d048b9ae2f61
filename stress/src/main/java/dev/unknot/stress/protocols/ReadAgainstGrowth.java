package dev.unknot.stress.protocols;

import dev.unknot.heap.Refs;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.J_Result;

/** A read races with the growth that frees the store it is reading, whose slot a stranger then takes. */
public final class ReadAgainstGrowth {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private ReadAgainstGrowth() {}

    /** In a list. */
    @JCStressTest
    @Outcome(id = "7", expect = Expect.ACCEPTABLE, desc = "The element, which never changed.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A stranger's element, or a freed one.")
    @State
    public static class InAList {
        private final long list = RIG.fullList(7);

        @Actor
        public void read(J_Result r) {
            r.r1 = RIG.readOften(7, () -> RIG.mutator().lists().get(list, 0));
        }

        @Actor
        public void grow() {
            RIG.mutator().lists().append(list, Refs.immediate(0));
            RIG.mutator().release(RIG.fullList(13));
        }

        @Arbiter
        public void drop(J_Result r) {
            RIG.mutator().release(list);
        }
    }

    /** In a dict. */
    @JCStressTest
    @Outcome(id = "7", expect = Expect.ACCEPTABLE, desc = "The value, which never changed.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "Nothing, a stranger's value, or a freed one.")
    @State
    public static class InADict {
        private final long dict = RIG.fullDict(7);

        @Actor
        public void read(J_Result r) {
            r.r1 = RIG.readOften(7, () -> RIG.mutator().dicts().get(dict, Rig.KEY));
        }

        @Actor
        public void grow() {
            RIG.mutator().dicts().put(dict, Refs.immediate(-1), Refs.immediate(0));
            RIG.mutator().release(RIG.fullDict(13));
        }

        @Arbiter
        public void drop(J_Result r) {
            RIG.mutator().release(dict);
        }
    }
}
