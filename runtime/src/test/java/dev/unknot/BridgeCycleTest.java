package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.unknot.bridge.Wrapper;
import dev.unknot.finalization.Delivery;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Mutator;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Collecting graphs that span both heaps. */
@Timeout(100)
class BridgeCycleTest extends BridgeFixture {
    static IntStream seeds() {
        return IntStream.range(0, 8);
    }

    @Test
    void finalizerInADeadCycleFindsItsTargetGoneButNotOneThatLives() throws Exception {
        Object survivor = new Object();
        CountDownLatch done = new CountDownLatch(1);
        long object = finalizable(1, (mine, self) -> {
            assertThat(bridge.objectOf(mine, mine.peek(self, right))).isSameAs(survivor);
            assertThatIllegalStateException()
                    .isThrownBy(() -> bridge.objectOf(mine, mine.peek(self, left)))
                    .withMessageContaining("dead cycle");
            done.countDown();
        });
        m.setStolen(object, right, bridge.cellOf(m, survivor));
        tie(object);
        m.release(object);
        assertThat(bridge.collect()).isOne();
        done.await();
    }

    @Test
    void closingAMirroredWrapperGivesItsQueuedFinalizerItsTargets() {
        use(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.MANUAL));
        long object = finalizable(
                1,
                (mine, self) ->
                        events.add(bridge.objectOf(mine, mine.peek(self, left)).toString()));
        m.setStolen(object, left, bridge.cellOf(m, new StringBuilder("target")));
        Wrapper wrapper = bridge.wrapperOf(m, object);
        m.release(object);
        gc.collect();
        wrapper.close();
        System.gc();
        finalization.drain();
        assertThat(events).containsExactly("finalize 1", "target");
    }

    /** The wrappers' thread is kept busy, so the objects stay between the JVM's verdict and their release. */
    @Test
    void objectWhoseTargetIsGoneIsDeadToWeakReferencesAndListings() throws Exception {
        CountDownLatch busy = new CountDownLatch(1);
        CountDownLatch proceed = new CountDownLatch(1);
        long blocker = finalizable(0, (mine, self) -> {
            busy.countDown();
            proceed.await();
        });
        bridge.wrapperOf(m, blocker);
        m.release(blocker);
        System.gc();
        busy.await();

        long object = mortal(1);
        long ref = weak.newRef(m, object);
        long doomed = mortal(2);
        m.setStolen(object, right, weak.newRef(m, doomed, (mine, it, context) -> events.add("never"), object));
        tie(object);
        m.release(object);
        gc.collect();
        System.gc();
        for (int round = 0; round < 2; round++) {
            assertThat(m.isLive(object)).isTrue();
            assertThat(weak.follow(m, ref)).isEqualTo(Refs.NULL);
            assertThat(released(gc.objects())).contains(ref).doesNotContain(object);
            gc.collect();
        }
        m.release(doomed);
        proceed.countDown();
        bridge.collect();
        assertThat(m.isLive(object)).isFalse();
        assertThat(events).containsExactly("finalize 0");
    }

    @Test
    void valueThatAMirroredMapEvictsKeepsItsTarget() {
        long key = mortal(1);
        long map = weakly.newKeyMap(m);
        long value = finalizable(2, Mutator::retain);
        m.setStolen(value, left, bridge.cellOf(m, new StringBuilder("target")));
        weakly.put(m, map, key, value);
        m.release(value);
        Wrapper[] wrapper = {bridge.wrapperOf(m, map)};
        m.release(map);
        gc.collect();
        m.release(key);
        wrapper[0] = null;
        System.gc();
        assertThat(bridge.objectOf(m, m.peek(value, left))).hasToString("target");
    }

    @Test
    void holderOfARevivedObjectWithALostTargetStillLives() throws Exception {
        CountDownLatch revived = new CountDownLatch(1);
        long holder = mortal(1);
        long ref = weak.newRef(m, holder);
        Wrapper wrapper = bridge.wrapperOf(m, holder);
        long object = finalizable(2, (mine, self) -> {
            mine.set(holder, right, self);
            revived.countDown();
        });
        tie(object);
        m.release(object);
        bridge.collect();
        revived.await();
        m.release(holder);
        while (m.count(object) > 1) {
            Thread.yield();
        }
        gc.collect();
        assertThat(peek(ref)).isEqualTo(holder);
        wrapper.close();
    }

    @Test
    void freedCellLetsGoOfItsTargetThoughAMirrorKnewIt() {
        long object = mortal(1);
        WeakReference<Peer> witness = new WeakReference<>(tie(object));
        Wrapper wrapper = bridge.wrapperOf(m, object);
        m.release(object);
        gc.collect();
        wrapper.close();
        System.gc();
        assertThat(witness.get()).isNull();
    }

    @Test
    void cycleIsFoundThroughUntrackedAndFrozenObjectsAndInACountOnlyHeap() {
        long object = mortal(1);
        long untracked = m.allocate(heap.listType("Cells", ValueType.JVM_CELL));
        lists.appendStolen(untracked, bridge.cellOf(m, bridge.wrapperOf(m, object)));
        m.setStolen(object, left, untracked);
        m.release(object);
        gc.freeze();
        bridge.collect();
        assertThat(live()).isZero();

        try (Heap counted = Heap.builder().countOnly(true).build();
                Mutator mine = counted.mutator()) {
            long list = mine.allocate(counted.listType("Cells", ValueType.JVM_CELL));
            mine.lists()
                    .appendStolen(
                            list, counted.bridge().cellOf(mine, counted.bridge().wrapperOf(mine, list)));
            mine.release(list);
            counted.bridge().collect();
            assertThat(counted.stats().liveObjects()).isZero();
        }
    }

    @Test
    void usingOneCycleBetweenTheTwoCollectionsDelaysNoOther() {
        long used = mortal(1);
        long unused = mortal(2);
        Peer rooted = tie(used);
        tie(unused);
        m.release(used);
        m.release(unused);
        gc.collect();
        m.release(((Wrapper) rooted.held.get(0)).get(m));
        System.gc();
        while (m.isLive(unused)) {
            Thread.yield();
        }
        assertThat(bridge.objectOf(m, m.peek(used, left))).isSameAs(rooted);
    }

    @Test
    @SuppressWarnings({"deprecation", "removal"})
    void wrapperThatAJvmFinalizerBringsBackIsWhole() throws Exception {
        CompletableFuture<Wrapper> revived = new CompletableFuture<>();
        long object = mortal(1);
        Object[] reviver = {
            new Object() {
                final Wrapper wrapper = (Wrapper) tie(object).held.get(0);

                @Override
                protected void finalize() {
                    revived.complete(wrapper);
                }
            }
        };
        m.release(object);
        gc.collect();
        reviver[0] = null;
        System.gc();
        revived.get();
        bridge.collect();
        assertThat(bridge.objectOf(m, m.peek(revived.get().get(m), left))).isInstanceOf(Peer.class);
    }

    /** Vertices below {@code half} are managed, and the rest are the JVM's. */
    @ParameterizedTest
    @MethodSource("seeds")
    void survivorsOfRandomTwoHeapGraphsAreExactlyTheReachable(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int half = 400;
        long[] lists =
                IntStream.range(0, half).mapToLong(i -> m.allocate(listType)).toArray();
        Peer[] peers = Stream.generate(Peer::new).limit(half).toArray(Peer[]::new);
        List<WeakReference<Peer>> witnesses =
                Arrays.stream(peers).map(WeakReference::new).toList();
        int[][] edges = new int[2 * half][];
        for (int from = 0; from < edges.length; from++) {
            // Mostly near, so that there are many small cycles.
            int base = from % half / 8 * 8;
            edges[from] = random.ints(random.nextInt(4), 0, 8)
                    .map(near ->
                            (random.nextInt(30) == 0 ? random.nextInt(half) : base + near) + half * random.nextInt(2))
                    .toArray();
            for (int to : edges[from]) {
                if (from >= half) {
                    peers[from - half].held.add(to < half ? bridge.wrapperOf(m, lists[to]) : peers[to - half]);
                } else {
                    this.lists.appendStolen(
                            lists[from], to < half ? m.retain(lists[to]) : bridge.cellOf(m, peers[to - half]));
                }
            }
        }
        Set<Integer> roots = random.ints(25, 0, 2 * half).boxed().collect(Collectors.toSet());
        for (int i = 0; i < half; i++) {
            m.release(roots.contains(i) ? Refs.NULL : lists[i]);
            peers[i] = roots.contains(half + i) ? peers[i] : null;
        }
        Set<Integer> reachable = new HashSet<>();
        for (Deque<Integer> pending = new ArrayDeque<>(roots); !pending.isEmpty(); ) {
            int vertex = pending.pop();
            if (reachable.add(vertex)) {
                Arrays.stream(edges[vertex]).forEach(pending::push);
            }
        }

        bridge.collect();
        assertThat(IntStream.range(0, 2 * half)
                        .filter(i -> i < half
                                ? m.isLive(lists[i])
                                : !witnesses.get(i - half).refersTo(null)))
                .containsExactlyInAnyOrderElementsOf(reachable);
        Reference.reachabilityFence(peers);
    }

    @Test
    void manyWrappersThatAllReachOneLargeGraphOfCellsStayLinear() {
        int size = 200_000;
        long shared = Refs.NULL;
        for (int i = 0; i < size; i++) {
            shared = prepend(m, shared);
            m.setStolen(shared, other, bridge.cellOf(m, new Object()));
        }
        List<Peer> rooted = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            long object = mortal(i);
            m.set(object, right, shared);
            Peer peer = tie(object);
            m.release(object);
            if (i % 2 == 0) {
                rooted.add(peer);
            }
        }
        m.release(shared);
        bridge.collect();
        assertThat(heap.stats().wrappers()).isEqualTo(size / 2);
        rooted.forEach(peer -> m.release(((Wrapper) peer.held.get(0)).get(m)));
        rooted.clear();
        bridge.collect();
        assertThat(live()).isZero();
    }
}
