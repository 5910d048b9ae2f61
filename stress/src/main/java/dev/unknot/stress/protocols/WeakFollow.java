package dev.unknot.stress.protocols;

import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import dev.unknot.weak.WeakRefs;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** A weak reference is followed while its target dies, and a stranger then takes that slot. */
public final class WeakFollow {
    private static final Rig RIG = Rig.ASYMMETRIC;
    private static final WeakRefs WEAK = RIG.heap.weakRefs();

    private WeakFollow() {}

    /** The target loses its last count. */
    @JCStressTest
    @Outcome(
            id = {"7, 0", "0, 0"},
            expect = Expect.ACCEPTABLE,
            desc = "The target or nothing; then nothing.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "A freed object, the stranger, or a leak.")
    @State
    public static class AgainstLastRelease {
        private final long target = RIG.node(7, Refs.NULL);
        private final long weak = WEAK.newRef(RIG.mutator(), target);

        @Actor
        public void follow(JJ_Result r) {
            r.r1 = RIG.readOften(7, () -> WEAK.follow(RIG.mutator(), weak));
        }

        @Actor
        public void release() {
            RIG.mutator().release(target);
            RIG.consume(RIG.node(13, Refs.NULL));
        }

        @Arbiter
        public void followAgain(JJ_Result r) {
            r.r2 = RIG.consume(WEAK.follow(RIG.mutator(), weak));
            RIG.mutator().release(weak);
        }
    }

    /** The target is in a dead cycle that has a finalizer, so it outlives the pause that clears the reference. */
    @JCStressTest
    @Outcome(id = "7, 0", expect = Expect.ACCEPTABLE, desc = "The follower won, and saved the cycle.")
    @Outcome(id = "0, 1", expect = Expect.ACCEPTABLE, desc = "The collection won.")
    @Outcome(expect = Expect.FORBIDDEN, desc = "The follower got trash, or neither won.")
    @State
    public static class AgainstACollection {
        private volatile long weak;
        private volatile int finalized;
        private long followed;

        @Actor
        public void collect(JJ_Result r) {
            Mutator m = RIG.mutator();
            long target = RIG.node(7, Refs.NULL);
            m.set(target, RIG.next, target);
            RIG.heap.finalization().register(m, target, Finalizer.Kind.STANDARD, (mine, self) -> finalized = 1);
            weak = WEAK.newRef(m, target);
            m.release(target);
            RIG.heap.gc().collect(0);
            r.r2 = finalized;
        }

        @Actor
        public void follow() {
            for (int i = 0; i < 20_000 && weak == Refs.NULL; i++) {
                Thread.onSpinWait();
            }
            for (int i = ThreadLocalRandom.current().nextInt(200); i > 0; i--) {
                Thread.onSpinWait();
            }
            followed = weak == Refs.NULL ? Refs.NULL : WEAK.follow(RIG.mutator(), weak);
        }

        @Arbiter
        public void content(JJ_Result r) {
            if (RIG.mutator().isLive(followed)) {
                RIG.mutator().set(followed, RIG.next, Refs.NULL);
            }
            r.r1 = RIG.consume(followed);
            RIG.mutator().release(weak);
        }
    }
}
