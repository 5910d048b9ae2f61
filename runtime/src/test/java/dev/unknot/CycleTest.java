package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class CycleTest extends HeapFixture {
    @Test
    void deadCycleIsCountedWithoutWhatDiesWithIt() {
        long ring = ring(3);
        long kept = leafOf(1);
        m.setStolen(ring, other, leafOf(2));
        m.set(m.peek(ring, next), other, kept);
        assertThat(gc.collect()).isZero();
        m.release(ring);
        assertThat(live()).isEqualTo(5);
        assertThat(gc.collect()).isEqualTo(3);
        assertThat(live()).isOne();
        assertThat(m.count(kept)).isOne();
    }

    @Test
    void survivorsMovePastTheGenerationsCollected() {
        long a = m.allocate(node);
        leafOf(1);
        m.allocate(array, 0);
        assertThat(generation(0)).containsExactly(a);
        gc.collect(0);
        long b = m.allocate(node);
        assertThat(generation(1)).containsExactly(a);
        gc.collect(1);
        assertThat(generation(0)).isEmpty();
        assertThat(generation(1)).isEmpty();
        assertThat(generation(2)).containsExactlyInAnyOrder(a, b);
    }

    @Test
    void cycleThroughAnOlderObjectWaitsForItsGeneration() {
        long old = m.allocate(node);
        gc.collect();
        m.setStolen(old, next, prepend(m, old));
        assertThat(gc.collect(0) + gc.collect(1)).isZero();
        assertThat(gc.collect(2)).isEqualTo(2);
    }

    @Test
    void frozenCycleWaitsForUnfreezeButCountsStillFree() {
        long lone = m.allocate(node);
        m.release(ring(4));
        gc.freeze();
        assertThat(gc.freezeCount()).isEqualTo(5);
        assertThat(gc.collect()).isZero();
        m.release(lone);
        assertThat(gc.freezeCount()).isEqualTo(4);
        gc.unfreeze();
        assertThat(gc.collect(1)).isZero();
        assertThat(gc.collect()).isEqualTo(4);
    }

    @Test
    void listingOwnsItsObjects() {
        m.release(ring(2));
        long[] listed = gc.objects(0);
        assertThat(gc.collect()).isZero();
        Arrays.stream(listed).forEach(m::release);
        assertThat(gc.collect()).isEqualTo(2);
    }

    @Test
    void youngPassVisitsNoOldEdge() {
        ring(100_000);
        gc.collect();
        long before = heap.stats().edgesVisited();
        m.release(ring(10));
        assertThat(gc.collect(0)).isEqualTo(10);
        assertThat(heap.stats().edgesVisited() - before).isEqualTo(20);
    }

    @Test
    void passDuringALongFreeTouchesNoneOfIt() throws Exception {
        long survivor = ring(2);
        long chain = Refs.NULL;
        for (int i = 0; i < 2_000_000; i++) {
            chain = prepend(m, chain);
            m.set(chain, other, survivor);
        }
        long doomed = chain;
        Future<Void> freeing = spawn(() -> {
            heap.mutator().release(doomed);
            return null;
        });
        do {
            assertThat(gc.collect()).isZero();
        } while (!freeing.isDone());
        freeing.get();
        assertThat(m.count(survivor)).isEqualTo(2);
        assertThat(live()).isEqualTo(2);
    }

    @Test
    void collectReturnsWithItsGarbageGoneWhoeverFoundIt() throws Exception {
        Callable<Void> dropAndCollect = () -> {
            try (Mutator mine = heap.mutator()) {
                long witness = mine.allocate(leaf);
                for (int i = 0; i < 500; i++) {
                    long ring = ring(mine, 100);
                    mine.set(ring, other, witness);
                    mine.release(ring);
                    gc.collect();
                    assertThat(mine.count(witness)).isOne();
                }
            }
            return null;
        };
        for (Future<Void> thread : List.of(spawn(dropAndCollect), spawn(dropAndCollect))) {
            thread.get();
        }
    }

    private long[] generation(int generation) {
        long[] objects = gc.objects(generation);
        Arrays.stream(objects).forEach(m::release);
        return objects;
    }
}
