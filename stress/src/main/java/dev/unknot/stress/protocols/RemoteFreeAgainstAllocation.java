package dev.unknot.stress.protocols;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.ZZZ_Result;

/** Each thread frees into the other's pages while that one allocates from them, parks them and takes them back. */
@JCStressTest
@Outcome(id = "true, true, true", expect = Expect.ACCEPTABLE, desc = "No slot was handed out twice, or lost.")
@Outcome(expect = Expect.FORBIDDEN, desc = "An object was overwritten, or the pages do not add up.")
@State
public class RemoteFreeAgainstAllocation {
    private static final Rig RIG = Rig.ASYMMETRIC;
    private static final ArrayType ARRAY = RIG.heap.arrayType("Array");
    /** About sixty to a page, so that pages change hands all the time. */
    private static final int LENGTH = 120;

    private static final int SLOTS = 8;
    private static final long EXCHANGE = RIG.mutator().allocate(ARRAY, SLOTS);

    @Actor
    public void first(ZZZ_Result r) {
        r.r1 = trade();
    }

    @Actor
    public void second(ZZZ_Result r) {
        r.r2 = trade();
    }

    @Arbiter
    public void audit(ZZZ_Result r) {
        try {
            if (ThreadLocalRandom.current().nextInt(1000) == 0) {
                RIG.heap.verify();
            }
            r.r3 = true;
        } catch (IllegalStateException e) {
            r.r3 = false;
        }
    }

    private static boolean trade() {
        Mutator m = RIG.mutator();
        long mine = m.allocate(ARRAY, LENGTH);
        m.set(mine, 0, mine | 1);
        long theirs = m.swap(EXCHANGE, ThreadLocalRandom.current().nextInt(SLOTS), mine);
        m.release(mine);
        boolean whole = theirs == Refs.NULL || m.peek(theirs, 0) == (theirs | 1);
        m.release(theirs);
        return whole;
    }
}
