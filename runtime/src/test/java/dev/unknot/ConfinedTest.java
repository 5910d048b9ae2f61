package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.unknot.rc.Mutator;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ConfinedTest extends HeapFixture {
    private static final String CONFINED = "is confined to another mutator, on Thread";

    @BeforeEach
    void confine() {
        use(heap.confiningMutator());
    }

    @Test
    void everyTouchFromAnotherMutatorThrowsAndChangesNothing() throws Exception {
        long object = m.allocate(node);
        long list = listOf(1);
        long string = values.newString("s");
        elsewhere(mine -> {
                    long own = mine.allocate(node);
                    for (Runnable touch : List.<Runnable>of(
                            () -> mine.retain(object),
                            () -> mine.release(object),
                            () -> mine.peek(object, next),
                            () -> mine.set(object, next, own),
                            () -> mine.set(own, next, object),
                            () -> mine.setStolen(own, next, object),
                            () -> mine.share(object),
                            () -> mine.handle(object),
                            () -> mine.makeImmortal(object),
                            () -> mine.lists().size(list),
                            () -> mine.lists().append(list, own),
                            () -> mine.values().hash(string),
                            () -> mine.values().newTuple(string))) {
                        assertInvalid(touch::run, CONFINED);
                    }
                    mine.release(own);
                    return null;
                })
                .get();
        assertThat(m.isShared(object)).isFalse();
        assertThat(m.count(object)).isOne();
        assertThat(live()).isEqualTo(3);
    }

    @Test
    void everyWayOfPublishingSharesAllThatIsReached() {
        long holder = shared(m.allocate(node));
        long elements = shared(m.allocate(array, 1));
        long list = shared(listOf(0));
        long dict = shared(m.allocate(dictType));
        long set = shared(m.allocate(setType));
        for (LongConsumer publish : List.<LongConsumer>of(
                m::share,
                m::makeImmortal,
                x -> m.handle(m.retain(x)),
                x -> m.constant(m.retain(x)),
                x -> m.set(holder, next, x),
                x -> m.setStolen(elements, 0, m.retain(x)),
                x -> m.swap(holder, other, x),
                x -> m.compareAndSet(holder, next, m.peek(holder, next), x),
                x -> lists.append(list, x),
                x -> lists.set(list, 0, x),
                x -> lists.extend(list, values.newTuple(x)),
                x -> lists.extend(list, x),
                x -> dicts.put(dict, x, n(1)),
                x -> dicts.put(dict, n(1), x),
                x -> sets.add(set, x))) {
            long deep = leafOf(1);
            long inner = m.allocate(dictType);
            long root = m.allocate(listType);
            dicts.put(inner, n(1), values.newTuple(deep, root));
            lists.append(root, inner);
            assertThat(m.isShared(deep)).isFalse();
            publish.accept(root);
            assertThat(List.of(root, inner, deep)).allMatch(m::isShared);
            heap.verify();
        }
    }

    @Test
    void internSharesItsString() {
        assertThat(m.isShared(values.intern(values.newString("s")))).isTrue();
    }

    @Test
    void sharingALongChainNeedsNoStack() throws Exception {
        long head = shared(ring(1_000_000));
        elsewhere(mine -> {
                    mine.release(head);
                    return null;
                })
                .get();
        assertThat(gc.collect()).isEqualTo(1_000_000);
    }

    @Test
    void passOnAnotherThreadFreesConfinedCyclesAndLeavesSurvivorsConfined() throws Exception {
        long survivor = leafOf(1);
        long sharedSurvivor = shared(leafOf(2));
        long older = values.newTuple(survivor, sharedSurvivor);
        gc.collect();
        long cycle = ring(2);
        m.set(cycle, other, survivor);
        m.setStolen(m.peek(cycle, next), other, older);
        m.release(cycle);
        assertThat(spawn(() -> gc.collect(0)).get()).isEqualTo(2);
        assertThat(live()).isEqualTo(2);
        assertThat(List.of(m.count(survivor), m.count(sharedSurvivor))).containsOnly(1L);
        assertThat(m.isShared(survivor)).isFalse();
    }

    @Test
    void plainCountsSurviveCollectionsOnAnotherThread() throws Exception {
        collectUntilDone(List.of(spawn(() -> {
            try (Mutator mine = heap.confiningMutator()) {
                long hub = mine.allocate(leaf);
                for (int i = 0; i < 300_000; i++) {
                    long cycle = ring(mine, 1);
                    mine.set(cycle, other, hub);
                    mine.release(cycle);
                }
                gc.collect();
                assertThat(mine.count(hub)).isOne();
                mine.release(hub);
            }
            return null;
        })));
        assertThat(live()).isZero();
    }

    @Test
    void listingOmitsOtherMutatorsObjects() throws Exception {
        long confined = m.allocate(node);
        long shared = shared(m.allocate(node));
        assertThat(spawn(() -> gc.objects(0)).get()).containsExactly(shared);
        heap.mutator().close();
        gc.collect(0);
        System.gc();
        assertThat(gc.objects(1)).containsExactlyInAnyOrder(confined, shared);
    }

    @Test
    void objectsOutliveTheirMutatorAndItsIdGoesToAnother() throws Exception {
        long list = listOf(LongStream.range(0, 50_000).toArray());
        long chain = ring(10_000);
        heap.trim();
        m.close();
        use(heap.confiningMutator());
        assertThat(m.isShared(list)).isTrue();
        assertThat(elsewhere(mine -> {
                            mine.release(chain);
                            return mine.lists().pop(list);
                        })
                        .get())
                .isEqualTo(n(49_999));
        assertThat(gc.collect()).isEqualTo(10_000);
    }

    @Test
    void objectsOutliveAThreadThatEndedWithoutClosing() throws Exception {
        long cycle = leaveBehind();
        assertThat(m.isShared(m.peek(cycle, next))).isTrue();
        m.release(cycle);
        assertThat(gc.collect()).isEqualTo(2);
    }

    @Test
    void idsAreLimitedAndThoseOfEndedThreadsComeBack() throws Exception {
        long cycle = leaveBehind();
        List<Mutator> open = Stream.generate(heap::confiningMutator).limit(4091).toList();
        assertThatIllegalStateException().isThrownBy(heap::confiningMutator).withMessageContaining("at most 4092");
        assertThat(open).allMatch(mutator -> mutator.isShared(cycle));
        open.get(7).close();
        Mutator again = heap.confiningMutator();
        assertThat(again.isShared(again.allocate(leaf))).isFalse();
    }

    @Test
    void staleConfinedReferenceIsRefused() {
        long stale = leafOf(1);
        m.release(stale);
        long successor = leafOf(2);
        assertInvalid(() -> m.retain(stale), "not live");
        assertInvalid(() -> m.release(stale), "not live");
        assertThat(m.count(successor)).isOne();
    }

    private long leaveBehind() throws InterruptedException {
        long[] made = {0};
        Thread thread = new Thread(() -> made[0] = ring(heap.confiningMutator(), 2));
        thread.start();
        thread.join();
        return made[0];
    }

    private long shared(long object) {
        m.share(object);
        return object;
    }
}
