package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.collector.Interlock;
import dev.unknot.collector.internal.GcControl;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.rc.internal.Access;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(100)
class ContainerThreadsTest extends HeapFixture {
    @ParameterizedTest
    @EnumSource
    void twoThreadsContendForAListWhileAThirdCollectsAndVerifies(Interlock interlock) throws Exception {
        use(Heap.builder().interlock(interlock));
        long list = m.allocate(listType);
        Function<Mutator, Void> work = mine -> {
            for (int i = 0; i < 20_000; i++) {
                long cycle = ring(mine, 2);
                mine.lists().insert(list, 0, cycle);
                mine.lists().appendStolen(list, cycle);
                long taken =
                        i % 10 == 0 ? mine.lists().get(list, 0) : mine.lists().pop(list, 0);
                assertThat(mine.peek(mine.peek(taken, next), next)).isEqualTo(taken);
                mine.release(taken);
                mine.release(mine.lists().pop(list));
            }
            return null;
        };
        List<Future<Void>> threads = List.of(elsewhere(work), elsewhere(work));
        while (!threads.get(0).isDone()) {
            gc.collect();
            heap.verify();
        }
        collectUntilDone(threads);
        assertThat(lists.size(list)).isEqualTo(4000);
        m.release(list);
        gc.collect();
        assertThat(live()).isZero();
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void hundredThousandVirtualThreadsShareADictDuringCollections() throws Exception {
        int count = 100_000;
        gc.enable();
        long dict = m.allocate(dictType);
        ThreadFactory virtual = virtualThreads();
        CountDownLatch idle = new CountDownLatch(count);
        CountDownLatch wake = new CountDownLatch(1);
        List<Future<Boolean>> threads = IntStream.range(0, count)
                .mapToObj(i -> spawn(virtual, () -> {
                    try (Mutator mine = heap.mutator();
                            Scope scope = mine.scope()) {
                        mine.dicts().putStolen(dict, n(i), ring(mine, 1));
                        idle.countDown();
                        wake.await();
                        long cycle = scope.own(mine.dicts().pop(dict, n(i)));
                        return mine.peek(cycle, next) == cycle;
                    }
                }))
                .toList();
        while (idle.getCount() > 0) {
            gc.collect(0);
        }
        gc.collect();
        assertThat(((GcControl) gc).collector.world.awakeMutators()).isZero();
        assertThat(dicts.size(dict)).isEqualTo(count);
        wake.countDown();
        collectUntilDone(threads);

        for (Future<Boolean> thread : threads) {
            assertThat(thread.get()).isTrue();
        }
        assertThat(heap.stats().peakReservedBytes()).isLessThan(100 * MIB);
        gc.collect();
        assertThat(live()).isOne();
    }

    @Test
    void manyThreadsFillOneDictAndEachKeyIsWonOnce() throws Exception {
        use(Heap.builder().maxBytes(64 * MIB));
        long dict = m.allocate(dictType);
        List<Future<Long>> threads = IntStream.range(0, 32)
                .mapToObj(t -> elsewhere(mine -> LongStream.range(0, 100_000)
                        .filter(key -> mine.dicts().putIfAbsent(dict, n(key), n(t)) == Refs.NULL)
                        .count()))
                .toList();
        long won = 0;
        for (Future<Long> thread : threads) {
            won += thread.get();
        }
        assertThat(won).isEqualTo(100_000).isEqualTo(dicts.size(dict));
    }

    @Test
    void operationsOnTwoContainersInOppositeOrdersEnd() throws Exception {
        long[] pair = {listOf(1), listOf(2)};
        long[] tables = {m.allocate(dictType), m.allocate(dictType)};
        collectUntilDone(IntStream.range(0, 4)
                .mapToObj(t -> elsewhere(mine -> {
                    for (int i = 0; i < 20_000; i++) {
                        mine.lists().extend(pair[t % 2], pair[1 - t % 2]);
                        mine.lists().clear(pair[t % 2]);
                        mine.lists().append(pair[t % 2], n(i));
                        mine.dicts().putStolen(tables[t % 2], n(i % 8), mine.allocate(node));
                        mine.dicts().putAll(tables[t % 2], tables[1 - t % 2]);
                    }
                    return null;
                }))
                .toList());
        assertThat(numbers(dicts, tables[0])).hasSize(8);
    }

    @Test
    void cursorsAndSearchesFindWhatStaysWhileAWriterNeverRests() throws Exception {
        long dict = m.allocate(dictType);
        long list = listOf(LongStream.range(0, 5000).toArray());
        LongStream.range(0, 200).forEach(key -> dicts.putStolen(dict, n(key), leafOf(key)));
        AtomicBoolean done = new AtomicBoolean();
        Future<Void> writer = elsewhere(mine -> {
            for (long i = 0; !done.get(); i++) {
                mine.dicts().putStolen(dict, n(i % 100 * 2), mine.allocate(leaf));
                mine.dicts().remove(dict, n(i % 100 * 2 + 1));
                mine.dicts().put(dict, n(i % 100 * 2 + 1), n(0));
                mine.lists().insert(list, 0, n(-1));
                mine.lists().pop(list, 0);
            }
            return null;
        });
        List<Long> stable = LongStream.range(0, 100).map(i -> 2 * i).boxed().toList();
        try {
            for (int round = 0; round < 500; round++) {
                List<Long> seen = numbers(dicts, dict);
                assertThat(seen).doesNotHaveDuplicates();
                assertThat(seen.stream().filter(key -> key % 2 == 0).toList()).isEqualTo(stable);
                assertThat(lists.indexOf(list, n(4999))).isBetween(4999, 5000);
            }
        } finally {
            done.set(true);
        }
        writer.get();
    }

    @Test
    void extendOvertakesAThreadThatKeepsAppendingToItsSource() throws Exception {
        long source = listOf(new long[500_000]);
        AtomicBoolean done = new AtomicBoolean();
        Future<Void> appender = elsewhere(mine -> {
            while (!done.get()) {
                mine.lists().append(source, n(0));
            }
            return null;
        });
        long copy = listOf();
        lists.extend(copy, source);
        done.set(true);
        appender.get();
        assertThat(lists.size(copy)).isBetween(500_000, lists.size(source));
    }

    @Test
    void writerThatAllButAlwaysHoldsTheLockStarvesNobody() throws Exception {
        long list = listOf(new long[500_000]);
        AtomicBoolean done = new AtomicBoolean();
        Future<Void> shifter = elsewhere(mine -> {
            while (!done.get()) {
                mine.lists().insert(list, 0, mine.lists().pop(list, 0));
            }
            return null;
        });
        for (int i = 0; i < 200; i++) {
            LockSupport.parkNanos(100_000);
            lists.append(list, lists.get(list, 0));
        }
        done.set(true);
        shifter.get();
        assertThat(lists.size(list)).isEqualTo(500_200);
    }

    @Test
    void waiterParksHoldsUpNoPauseAndKeepsItsInterrupt() throws Exception {
        long list = listOf(1);
        strandLock(list);
        AtomicReference<Thread> waiter = new AtomicReference<>();
        Future<Boolean> append = elsewhere(mine -> {
            waiter.set(Thread.currentThread());
            Thread.currentThread().interrupt();
            mine.lists().append(list, n(2));
            return Thread.interrupted();
        });
        while (waiter.get() == null || waiter.get().getState() != Thread.State.TIMED_WAITING) {
            Thread.sleep(1);
        }
        gc.collect();
        assertThat(numbers(lists, list)).containsExactly(1L);
        assertThat(m.count(list)).isOne();
        assertThat(append.isDone()).isFalse();

        // Nobody will unlock, so the waiter must find that out by itself.
        assertThat(append.get()).isTrue();
        assertThat(numbers(lists, list)).containsExactly(1L, 2L);
        assertThat(m.count(list)).isOne();
    }

    @Test
    void waiterGetsAnExceptionWhenTheHeapCloses() throws Exception {
        long list = listOf(1);
        strandLock(list);
        Future<Long> pop = elsewhere(mine -> mine.lists().pop(list));
        Thread.sleep(50);
        closeUnverified();
        assertThatThrownBy(pop::get).cause().hasMessage("The heap is closed");
    }

    @Test
    void useWithoutACountRacingTheLastReleaseThrowsOrWorks() throws Exception {
        long shelf = m.allocate(array, 2);
        AtomicBoolean done = new AtomicBoolean();
        Future<Void> careless = elsewhere(mine -> {
            for (int i = 0; !done.get(); i++) {
                try {
                    mine.lists().appendStolen(mine.peek(shelf, 0), mine.allocate(leaf));
                    mine.dicts().putStolen(mine.peek(shelf, 1), n(i), mine.allocate(leaf));
                    mine.release(mine.dicts().get(mine.peek(shelf, 1), n(i)));
                    mine.lists().indexOf(mine.peek(shelf, 0), n(i));
                } catch (InvalidReferenceException e) {
                    assertThat(e).hasMessageMatching(".*(not live|not null).*");
                }
            }
            return null;
        });
        for (int i = 0; i < 500_000; i++) {
            m.setStolen(shelf, 0, listOf(1));
            m.setStolen(shelf, 1, m.allocate(dictType));
            m.release(values.newString("the same size as a dict"));
        }
        done.set(true);
        careless.get();
        m.release(shelf);
        assertThat(heap.stats().usedBytes()).isZero();
    }

    /** As a stack overflow in the unlock would. */
    private void strandLock(long container) throws ReflectiveOperationException {
        Method find = Access.class.getDeclaredMethod("find", long.class);
        find.setAccessible(true);
        long address = (long) find.invoke(m, container);
        Memory.putLong(address, Memory.getLong(address) + Header.LOCKED + 1);
    }
}
