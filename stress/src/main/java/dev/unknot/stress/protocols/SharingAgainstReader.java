package dev.unknot.stress.protocols;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** A confined chain is stored into a shared field. A reader goes to its far end, while its maker lets go of that. */
@JCStressTest
@Outcome(
        id = {"0, 1", "42, 1"},
        expect = Expect.ACCEPTABLE,
        desc = "Not yet, or shared to the end.")
@Outcome(expect = Expect.FORBIDDEN, desc = "Published while part was confined, or a count was lost.")
@State
public class SharingAgainstReader {
    private static final Rig RIG = Rig.ASYMMETRIC;
    private static final ThreadLocal<Mutator> CONFINING = ThreadLocal.withInitial(RIG.heap::confiningMutator);
    private static final int LINKS = 3;
    private static final int TRIES = 100;

    private final long holder = RIG.node(0, Refs.NULL);
    private long end;

    @Actor
    public void publish() {
        Mutator m = CONFINING.get();
        end = m.allocate(RIG.node);
        m.setLong(end, RIG.value, 42);
        long head = m.retain(end);
        for (int i = 0; i < LINKS; i++) {
            long link = m.allocate(RIG.node);
            m.setStolen(link, RIG.next, head);
            head = link;
        }
        m.setStolen(holder, RIG.next, head);
        m.release(end);
    }

    @Actor
    public void read(JJ_Result r) {
        Mutator m = RIG.mutator();
        try {
            long at = Refs.NULL;
            for (int i = 0; i < TRIES && at == Refs.NULL; i++) {
                at = m.peek(holder, RIG.next);
            }
            for (int i = 0; i < LINKS && at != Refs.NULL; i++) {
                at = m.peek(at, RIG.next);
            }
            r.r1 = RIG.consume(m.retain(at));
        } catch (InvalidReferenceException stillConfined) {
            r.r1 = -1;
        }
    }

    @Arbiter
    public void countOfTheEnd(JJ_Result r) {
        r.r2 = RIG.mutator().count(end);
        RIG.consume(holder);
    }
}
