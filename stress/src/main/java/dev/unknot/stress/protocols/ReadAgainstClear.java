package dev.unknot.stress.protocols;

import dev.unknot.heap.Refs;
import dev.unknot.rc.Cursor;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.J_Result;

/** A read races with a clear, which frees the store and the contents. A stranger then takes their slots. */
public final class ReadAgainstClear {
    private static final Rig RIG = Rig.ASYMMETRIC;

    private ReadAgainstClear() {}

    /** In a list. */
    @JCStressTest
    @Outcome(
            id = {"7", "0"},
            expect = Expect.ACCEPTABLE,
            desc = "Before the clear, or after.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A stranger's element, or a freed one.")
    @State
    public static class InAList {
        private final long list = RIG.fullList(7);

        @Actor
        public void read(J_Result r) {
            r.r1 = RIG.readOften(7, () -> {
                try (Cursor cursor = RIG.mutator().lists().cursor(list)) {
                    return cursor.next() ? RIG.mutator().retain(cursor.value()) : Refs.NULL;
                }
            });
        }

        @Actor
        public void clear() {
            RIG.mutator().lists().clear(list);
            RIG.mutator().release(RIG.fullList(13));
        }

        @Arbiter
        public void drop(J_Result r) {
            RIG.mutator().release(list);
        }
    }

    /** In a dict. */
    @JCStressTest
    @Outcome(
            id = {"7", "0"},
            expect = Expect.ACCEPTABLE,
            desc = "Before the clear, or after.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A stranger's value, or a freed one.")
    @State
    public static class InADict {
        private final long dict = RIG.fullDict(7);

        @Actor
        public void read(J_Result r) {
            r.r1 = RIG.readOften(7, () -> RIG.mutator().dicts().get(dict, Rig.KEY));
        }

        @Actor
        public void clear() {
            RIG.mutator().dicts().clear(dict);
            RIG.mutator().release(RIG.fullDict(13));
        }

        @Arbiter
        public void drop(J_Result r) {
            RIG.mutator().release(dict);
        }
    }
}
