package dev.unknot.collector.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CrewTest {
    private static final List<Integer> SEATS = List.of(0, 1);

    private final Crew<Integer> crew = new Crew<>(2);
    private final Semaphore joined = new Semaphore(0);

    @AfterEach
    void dismiss() {
        crew.dismiss();
    }

    @Test
    void leaderWaitsForAHelperThatHasJoinedEvenIfItFailsItself() {
        boolean[] finished = {false};
        assertThatThrownBy(() -> crew.run(SEATS, 2, seat -> {
                    if (seat == 0) {
                        joined.acquireUninterruptibly();
                        throw new ArithmeticException();
                    }
                    joined.release();
                    LockSupport.parkNanos(50_000_000);
                    finished[0] = true;
                }))
                .isInstanceOf(ArithmeticException.class);
        assertThat(finished[0]).isTrue();
    }

    @Test
    void helpersFailureReachesTheLeader() {
        assertThatThrownBy(() -> crew.run(SEATS, 2, seat -> {
                    if (seat == 1) {
                        joined.release();
                        throw new ArithmeticException();
                    }
                    joined.acquireUninterruptibly();
                }))
                .hasCauseInstanceOf(ArithmeticException.class);
    }

    @Test
    void noHelperWorksOnAStepThatHasEnded() {
        AtomicInteger current = new AtomicInteger();
        AtomicInteger late = new AtomicInteger();
        for (int i = 0; i < 50_000; i++) {
            int step = i;
            crew.run(SEATS, 2, seat -> late.addAndGet(current.get() == step ? 0 : 1));
            current.incrementAndGet();
        }
        assertThat(late).hasValue(0);
    }

    @Test
    void leaderWorksAloneWhenNoThreadWillStart() {
        crew.dismiss();
        List<Integer> worked = new ArrayList<>();
        crew.run(SEATS, 2, worked::add);
        assertThat(worked).containsExactly(0);
    }
}
