package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.collector.Interlock;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.Gate;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class PauseTest extends HeapFixture {
    @ParameterizedTest
    @EnumSource
    void pauseWaitsForNoThreadThatSleepsBlocksSpinsOrHasDied(Interlock interlock) throws Exception {
        use(Heap.builder().interlock(interlock));
        Object monitor = new Object();
        AtomicBoolean done = new AtomicBoolean();
        CountDownLatch ready = new CountDownLatch(4);
        List<Runnable> elsewhere = List.of(() -> LockSupport.parkNanos(10_000_000), Thread::onSpinWait, () -> {
            synchronized (monitor) {
                monitor.notifyAll();
            }
        });
        List<Future<Long>> threads = new ArrayList<>();
        synchronized (monitor) {
            for (Runnable away : elsewhere) {
                threads.add(spawn(() -> {
                    Mutator mine = litter(ready);
                    while (!done.get()) {
                        away.run();
                    }
                    return mine.count(ring(mine, 1));
                }));
            }
            spawn(() -> litter(ready)).get();
            ready.await();
            assertThat(gc.collect()).isEqualTo(8);
            done.set(true);
        }
        for (Future<Long> thread : threads) {
            assertThat(thread.get()).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void mutatorsProgressUnderBackToBackCollections(Interlock interlock) throws Exception {
        use(Heap.builder().interlock(interlock));
        shareUnderCollection(Thread::new, 8, 5000);
    }

    @ParameterizedTest
    @EnumSource
    @EnabledForJreRange(min = JRE.JAVA_21)
    void virtualThreadsShareAGraphUnderCollection(Interlock interlock) throws Exception {
        use(Heap.builder().interlock(interlock));
        shareUnderCollection(virtualThreads(), 10_000, 10);
        assertThat(heap.stats().peakReservedBytes()).isLessThan(100 * MIB);
    }

    @Test
    void operationThatThrowsLeavesTheGate() throws Exception {
        assertInvalid(() -> m.get(2, next), "not live");
        assertThat(((Gate) m).isInside()).isFalse();
        assertThat(spawn(gc::collect).get()).isZero();
    }

    @Test
    void flagStrandedByAStackOverflowHoldsUpNoPause() throws Exception {
        m.release(ring(2));
        Method enter = Gate.class.getDeclaredMethod("enter");
        enter.setAccessible(true);
        enter.invoke(m);
        assertThat(spawn(gc::collect).get()).isEqualTo(2);
    }

    @Test
    void strandedFlagHoldsUpNoPauseWhileItsThreadWaitsWithAnotherMutator() throws Exception {
        Mutator second = heap.mutator();
        Method enter = Gate.class.getDeclaredMethod("enter");
        enter.setAccessible(true);
        enter.invoke(m);
        Future<Long> collection = spawn(gc::collect);
        while (!collection.isDone()) {
            second.release(second.allocate(leaf));
        }
        assertThat(collection.get()).isZero();
    }

    @Test
    void stackOverflowAtEveryDepthOfAPauseLeavesTheHeapWhole() throws Exception {
        long kept = ring(100);
        Runnable pauses = () -> {
            gc.collect();
            heap.trim();
            heap.verify();
        };
        pauses.run();
        int[] overflows = {0};
        spawn(task -> new Thread(null, task, "small", 256 << 10), () -> overflowInto(pauses, overflows))
                .get();
        assertThat(overflows[0]).isGreaterThan(50);
        m.release(kept);
        assertThat(gc.collect()).isEqualTo(100);
    }

    @Test
    void interruptNeitherStopsACollectionNorIsLost() {
        m.release(ring(2));
        Thread.currentThread().interrupt();
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(Thread.interrupted()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void closeUnderRunningThreadsGivesThemExceptions(Interlock interlock) throws Exception {
        for (int round = 0; round < 30; round++) {
            use(Heap.builder().interlock(interlock));
            gc.enable();
            CountDownLatch running = new CountDownLatch(3);
            Callable<Void> work = () -> {
                try (Mutator mine = litter(running)) {
                    for (int i = 0; ; i++) {
                        mine.release(ring(mine, 1000));
                        mine.release(mine.allocate(array, i % 50 * 10_000));
                        gc.collect(i % 3);
                    }
                }
            };
            List<Future<Void>> threads = List.of(spawn(work), spawn(work), spawn(work));
            running.await();
            Thread.sleep(round % 10);
            Heap closed = heap;
            closeUnverified();
            for (Future<Void> thread : threads) {
                assertThatThrownBy(thread::get)
                        .cause()
                        .hasMessage("The heap is closed")
                        .hasNoSuppressedExceptions();
            }
            assertThat(closed.stats().reservedBytes()).isZero();
        }
    }

    @Test
    void closedHeapRefusesEverythingButClose() {
        long a = m.allocate(node);
        Heap closed = heap;
        closeUnverified();
        closed.close();
        for (Runnable use : List.<Runnable>of(
                () -> m.release(a),
                () -> m.allocate(node),
                closed::mutator,
                closed::trim,
                closed::verify,
                () -> closed.type("T"),
                gc::collect,
                gc::freeze,
                () -> gc.objects(0))) {
            assertThatIllegalStateException().isThrownBy(use::run).withMessage("The heap is closed");
        }
        m.close();
        assertThat(closed.stats().liveObjects()).isZero();
    }

    /** Tries the work at the end of the stack, then one frame higher, until it fits. */
    private static Void overflowInto(Runnable work, int[] overflows) {
        try {
            return overflowInto(work, overflows);
        } catch (StackOverflowError e) {
            overflows[0]++;
            work.run();
            return null;
        }
    }

    private Mutator litter(CountDownLatch done) {
        Mutator mine = heap.mutator();
        mine.release(ring(mine, 2));
        done.countDown();
        return mine;
    }

    private void shareUnderCollection(ThreadFactory factory, int count, int steps) throws Exception {
        long shared = m.allocate(array, 16);
        List<Future<Void>> threads = new ArrayList<>();
        for (int t = 0; t < count; t++) {
            threads.add(spawn(factory, () -> {
                try (Mutator mine = heap.mutator()) {
                    for (int i = 0; i < steps; i++) {
                        mine.setStolen(shared, i % 16, ring(mine, 2));
                        long seen = mine.get(shared, i % 16);
                        Thread.yield();
                        assertThat(mine.peek(mine.peek(seen, next), next)).isEqualTo(seen);
                        mine.release(seen);
                        if (i == 5) {
                            gc.collect(0);
                        }
                    }
                }
                return null;
            }));
        }
        collectUntilDone(threads);
        m.release(shared);
        gc.collect();
        assertThat(live()).isZero();
    }
}
