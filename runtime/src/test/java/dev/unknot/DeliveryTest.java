package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.collector.Policy;
import dev.unknot.finalization.Delivery;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(60)
class DeliveryTest extends DeathFixture {
    private static final Duration AMPLE = Duration.ofSeconds(30);
    private static final String DELIVERY_THREAD = "unknot-delivery";

    private final Finalizer namesThread =
            (mine, self) -> events.add(Thread.currentThread().getName());
    private final CountDownLatch entered = new CountDownLatch(1);
    private final CountDownLatch proceed = new CountDownLatch(1);
    private final Finalizer stalls = (mine, self) -> {
        entered.countDown();
        proceed.await();
    };

    static Stream<Arguments> everyCauseAndDelivery() {
        return Arrays.stream(Delivery.Cause.values())
                .flatMap(cause -> Arrays.stream(Delivery.values()).map(delivery -> Arguments.of(cause, delivery)));
    }

    @ParameterizedTest
    @MethodSource("everyCauseAndDelivery")
    void allUserCodeRunsWhereTheSettingsSay(Delivery.Cause cause, Delivery delivery) throws Exception {
        use(Heap.builder().delivery(cause, delivery));
        use(heap.confiningMutator());
        Runnable note = () -> events.add(Thread.currentThread().getName());
        finalization.setDestructor(mortal, remains -> note.run());
        finalization.setFinalizer(mortal, namesThread);
        long watched = mortal(1);
        weak.newRef(m, watched, (mine, ref, context) -> note.run(), Refs.NULL);
        kill(cause, watched, mortal(2));

        if (delivery == Delivery.MANUAL) {
            assertThat(events).isEmpty();
            assertThat(heap.stats().deliveryBacklog()).isPositive();
            while (heap.stats().deliveryBacklog() > 0) {
                finalization.drain();
            }
        }
        assertThat(finalization.awaitDelivery(AMPLE)).isTrue();
        assertThat(events)
                .hasSize(5)
                .containsOnly(
                        delivery == Delivery.THREAD
                                ? DELIVERY_THREAD
                                : Thread.currentThread().getName());
        assertThat(heap.stats().deliveryBacklog()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void automaticCollectionRunsUserCodeOnItsThreadOnlyUnderCPythonsPolicy(Policy policy) throws Exception {
        use(Heap.builder().policy(policy));
        long older = finalizable(1, namesThread);
        gc.collect();
        long holder = mortal(2);
        m.setStolen(holder, right, older);
        kill(Delivery.Cause.AUTOMATIC_COLLECTION, holder);
        finalization.awaitDelivery(AMPLE);
        assertThat(events)
                .containsExactly(
                        "finalize 1",
                        policy == Policy.CPYTHON ? Thread.currentThread().getName() : DELIVERY_THREAD);
    }

    @Test
    void collectReturnsItsOwnResultWhileAnotherIsHeldInAFinalizer() throws Exception {
        dropInRing(finalizable(1, stalls));
        Future<Long> held = spawn(gc::collect);
        entered.await();
        dropInRing(finalizable(2), mortal(3));
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(live()).isOne();
        proceed.countDown();
        assertThat(held.get()).isOne();
    }

    @Test
    void weakReferenceFollowedDuringAFinalizerPostponesTheFree() throws Exception {
        long object = finalizable(1, stalls);
        long ref = watch(object, "cleared");
        Future<Void> release = elsewhere(mine -> {
            mine.release(object);
            return null;
        });
        entered.await();
        assertThat(weak.follow(m, ref)).isEqualTo(object);
        proceed.countDown();
        release.get();
        assertThat(m.getLong(object, id)).isOne();
        m.release(object);
        assertThat(events).containsExactly("finalize 1", "cleared");
    }

    @Test
    void allocationReturnsWhileItsThreadHoldsALockThatAFinalizerWants() throws Exception {
        Object lock = new Object();
        synchronized (lock) {
            kill(Delivery.Cause.AUTOMATIC_COLLECTION, finalizable(1, (mine, self) -> {
                synchronized (lock) {
                    events.add("locked");
                }
            }));
            assertThat(finalization.awaitDelivery(Duration.ofMillis(20))).isFalse();
            assertThat(events).doesNotContain("locked");
        }
        finalization.awaitDelivery(AMPLE);
        assertThat(events).contains("locked");
    }

    @Test
    void stalledDeliverySlowsProducersLosesNothingAndHoldsUpNoPause() throws Exception {
        use(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.THREAD));
        AtomicLong finalized = new AtomicLong();
        AtomicLong dropped = new AtomicLong();
        AtomicReference<Thread> thread = new AtomicReference<>();
        finalization.setFinalizer(leaf, (mine, self) -> finalized.incrementAndGet());
        m.release(finalizable(1, stalls));
        entered.await();
        Future<Void> producer = elsewhere(mine -> {
            thread.set(Thread.currentThread());
            while (dropped.incrementAndGet() < 300_000) {
                mine.release(mine.allocate(leaf));
            }
            return null;
        });
        while (heap.stats().deliveryBacklog() <= 65_536 || thread.get().getState() != Thread.State.TIMED_WAITING) {
            Thread.sleep(1);
        }
        gc.collect();
        Thread.sleep(100);
        assertThat(heap.stats().deliveryBacklog()).isBetween(65_537L, 70_000L);

        proceed.countDown();
        producer.get();
        assertThat(finalization.awaitDelivery(AMPLE)).isTrue();
        assertThat(finalized).hasValue(299_999);
        assertThat(live()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void fullHeapWaitsForFinalizersToFreeRoom(Policy policy) {
        use(Heap.builder().policy(policy).maxBytes(8 * MIB));
        for (int i = 0; i < 100; i++) {
            long owner = finalizable(i, (mine, self) -> Thread.sleep(1));
            m.setStolen(owner, right, values.newByteArray((int) MIB));
            dropInRing(owner);
        }
        assertThat(events).hasSizeGreaterThan(90);
    }

    @Test
    void fullHeapGivesUpOnStalledDeliveryAndNamesTheBacklog() {
        use(Heap.builder().maxBytes(8 * MIB));
        assertThatThrownBy(() -> {
                    while (true) {
                        long owner = finalizable(1, stalls);
                        dropInRing(m.retain(owner));
                        try (Scope scope = m.scope()) {
                            m.setStolen(scope.own(owner), right, values.newByteArray((int) MIB));
                        }
                    }
                })
                .isInstanceOf(HeapFullException.class)
                .hasMessageMatching(".*A backlog of \\d+ finalizers.*");
        proceed.countDown();
    }

    @Test
    void deliveryThreadStartsOnDemandIdlesSurvivesInterruptsAndEndsAtClose() throws Exception {
        use(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.THREAD));
        List<Thread> threads = new CopyOnWriteArrayList<>();
        Finalizer rude = (mine, self) -> {
            threads.add(Thread.currentThread());
            assertThat(Thread.currentThread().isInterrupted()).isFalse();
            assertThat(finalization.awaitDelivery(AMPLE)).isFalse();
            Thread.currentThread().interrupt();
        };
        m.release(finalizable(1, rude));
        m.release(finalizable(2, rude));
        finalization.awaitDelivery(AMPLE);
        while (threads.get(0).getState() != Thread.State.WAITING) {
            Thread.sleep(1);
        }
        threads.get(0).interrupt();
        threads.get(0).join();
        m.release(finalizable(3, rude));
        verifyAndClose();
        assertThat(threads).hasSize(3).allMatch(Thread::isDaemon);
        threads.get(2).join();
    }

    @Test
    void closeRunsWhatIsQueuedForTheEmbedder() {
        use(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.MANUAL));
        finalization.setDestructor(mortal, remains -> events.add("destroy"));
        m.release(finalizable(1));
        verifyAndClose();
        assertThat(events).containsExactly("finalize 1", "destroy");
    }

    @Test
    void closeEndsThoughAnotherThreadQueuesFasterThanItDrains() throws Exception {
        use(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.MANUAL));
        finalization.setFinalizer(leaf, (mine, self) -> LockSupport.parkNanos(1_000_000));
        Future<Void> producer = elsewhere(mine -> {
            while (true) {
                mine.release(mine.allocate(leaf));
                entered.countDown();
                LockSupport.parkNanos(500_000);
            }
        });
        entered.await();
        Thread.sleep(20);
        closeUnverified();
        assertThatThrownBy(producer::get).hasMessageContaining("closed");
    }

    @Test
    void everyDestructorRunsOnceWhenTheHeapClosesUnderRunningThreads() throws Exception {
        for (int round = 0; round < 30; round++) {
            use(Heap.builder().delivery(Delivery.Cause.RELEASE, round % 2 == 0 ? Delivery.THREAD : Delivery.INLINE));
            gc.enable();
            AtomicLong balance = new AtomicLong();
            finalization.setDestructor(node, remains -> balance.decrementAndGet());
            CountDownLatch running = new CountDownLatch(2000);
            Function<Mutator, Void> work = mine -> {
                while (true) {
                    long object = mine.allocate(node);
                    balance.incrementAndGet();
                    mine.set(object, next, running.getCount() % 2 == 0 ? object : Refs.NULL);
                    mine.release(object);
                    running.countDown();
                }
            };
            List<Future<Void>> threads = List.of(elsewhere(work), elsewhere(work));
            running.await();
            closeUnverified();
            threads.forEach(thread -> assertThatThrownBy(thread::get).hasMessageContaining("closed"));
            assertThat(balance).hasValue(0);
        }
    }

    private void kill(Delivery.Cause cause, long... objects) {
        if (cause == Delivery.Cause.RELEASE) {
            Arrays.stream(objects).forEach(m::release);
            return;
        }
        dropInRing(objects);
        if (cause == Delivery.Cause.EXPLICIT_COLLECTION) {
            assertThat(gc.collect()).isEqualTo(objects.length);
            return;
        }
        gc.enable();
        for (long before = heap.stats().collections(); heap.stats().collections() == before; ) {
            m.allocate(node);
        }
        gc.disable();
    }
}
