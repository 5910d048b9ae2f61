package dev.unknot.stress.protocols;

import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** A read races with the removal that frees what it is reading. */
public final class ReadAgainstRemoval {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private ReadAgainstRemoval() {}

    /** The removal moves the other elements down. */
    @JCStressTest
    @Outcome(
            id = {"7, 0", "1, 0"},
            expect = Expect.ACCEPTABLE,
            desc = "The element or the next, and it is freed.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A freed element, or a leak.")
    @State
    public static class InAList {
        private final long list = RIG.fullList(7);
        private final long element = RIG.mutator().lists().get(list, 0);

        public InAList() {
            RIG.mutator().release(element);
        }

        @Actor
        public void read(JJ_Result r) {
            r.r1 = RIG.readOften(7, () -> RIG.mutator().lists().get(list, 0));
        }

        @Actor
        public void remove() {
            RIG.mutator().release(RIG.mutator().lists().pop(list, 0));
            RIG.consume(RIG.node(13, Refs.NULL));
        }

        @Arbiter
        public void elementIsLive(JJ_Result r) {
            r.r2 = RIG.mutator().isLive(element) ? 1 : 0;
            RIG.mutator().release(list);
        }
    }

    /** The key dies too, while the reader compares it with an equal one. Then the size must agree with the read. */
    @JCStressTest
    @Outcome(
            id = {"7, 1", "7, 0", "0, 0"},
            expect = Expect.ACCEPTABLE,
            desc = "Before the removal, or after.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A freed value, or a size from before a removal already seen.")
    @State
    public static class InADict {
        private final long dict = RIG.mutator().allocate(RIG.dict);
        private final long key = RIG.mutator().values().newString("key");

        public InADict() {
            Mutator m = RIG.mutator();
            try (Scope scope = m.scope()) {
                m.dicts().putStolen(dict, scope.own(m.values().newString("key")), RIG.node(7, Refs.NULL));
            }
        }

        @Actor
        public void read(JJ_Result r) {
            r.r1 = RIG.readOften(7, () -> RIG.mutator().dicts().get(dict, key));
            r.r2 = RIG.mutator().dicts().size(dict);
        }

        @Actor
        public void remove() {
            RIG.mutator().dicts().remove(dict, key);
            RIG.consume(RIG.node(13, Refs.NULL));
        }

        @Arbiter
        public void drop(JJ_Result r) {
            RIG.mutator().release(dict);
            RIG.mutator().release(key);
        }
    }
}
