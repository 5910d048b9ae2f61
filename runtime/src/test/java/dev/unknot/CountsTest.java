package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.Slots;
import dev.unknot.rc.Mutator;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CountsTest extends HeapFixture {
    @Test
    void lastReleaseFreesAtOnce() {
        long a = m.allocate(node);
        assertThat(m.retain(a)).isEqualTo(a);
        assertThat(m.count(a)).isEqualTo(2);
        m.release(a);
        assertThat(m.isLive(a)).isTrue();
        m.release(a);
        assertThat(m.isLive(a)).isFalse();
        assertThat(live()).isZero();
    }

    @Test
    void freeingStopsAtWhatOthersHold() {
        long shared = leafOf(7);
        long a = m.allocate(node);
        m.set(a, other, shared);
        m.release(prepend(m, a));
        assertThat(live()).isOne();
        assertThat(m.count(shared)).isOne();
    }

    @Test
    void nullAndImmediatesNeedNoCount() {
        for (long ref : new long[] {Refs.NULL, Refs.immediate(-5)}) {
            assertThat(m.retain(ref)).isEqualTo(ref);
            m.release(ref);
            m.release(ref);
            assertThat(m.isLive(ref)).isFalse();
            assertInvalid(() -> m.count(ref), "Expected an object");
        }
    }

    @Test
    void freedObjectCannotBeRetained() {
        long a = m.allocate(node);
        m.release(a);
        assertInvalid(() -> m.retain(a), "already freed");
        assertInvalid(() -> m.release(a), "already freed");
        assertInvalid(() -> m.makeImmortal(a), "already freed");
    }

    @Test
    void retainThatRacesTheLastReleaseWinsOrThrows() throws Exception {
        int rounds = 20_000;
        long witness = leafOf(0);
        long[] objects = new long[rounds];
        for (int i = 0; i < rounds; i++) {
            objects[i] = prepend(m, m.retain(witness));
        }
        AtomicInteger reached = new AtomicInteger(-1);
        Future<Integer> retainer = spawn(() -> {
            int won = 0;
            try (Mutator racer = heap.mutator()) {
                for (int i = 0; i < rounds; i++) {
                    reached.set(i);
                    try {
                        racer.retain(objects[i]);
                        won++;
                    } catch (InvalidReferenceException lost) {
                        assertThat(racer.isLive(objects[i])).isFalse();
                    }
                }
            } finally {
                reached.set(rounds);
            }
            return won;
        });
        for (int i = 0; i < rounds; i++) {
            while (reached.get() < i - 1) {
                Thread.yield();
            }
            m.release(objects[i]);
        }
        assertThat(retainer.get().longValue()).isEqualTo(live() - 1).isEqualTo(m.count(witness) - 1);
    }

    @Test
    void staleReferenceCannotTouchTheSlotsNextObject() {
        long a = leafOf(1);
        m.release(a);
        long b = leafOf(2);
        assertThat(Slots.id(b)).as("B has A's slot").isEqualTo(Slots.id(a));

        assertInvalid(() -> m.getLong(a, value), "already freed");
        assertInvalid(() -> m.setLong(a, value, 3), "already freed");
        assertInvalid(() -> m.retain(a), "already freed");
        assertInvalid(() -> m.release(a), "already freed");
        assertThat(m.count(b)).isOne();
        assertThat(m.getLong(b, value)).isEqualTo(2);
    }

    @Test
    void countSticksAtItsMaximum() {
        long a = leafOf(9);
        for (long i = 0; i < Mutator.IMMORTAL + 2; i++) {
            m.retain(a);
        }
        assertThat(m.count(a)).isEqualTo(Mutator.IMMORTAL);
        m.release(a);
        assertThat(m.count(a)).isEqualTo(Mutator.IMMORTAL);
        assertThat(m.getLong(a, value)).isEqualTo(9);
    }

    @Test
    void immortalObjectKeepsItsCycleAlive() {
        long ring = ring(3);
        m.makeImmortal(ring);
        m.release(ring);
        m.release(ring);
        assertThat(gc.collect()).isZero();
        assertThat(live()).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void tenMillionLinksAreFreedOnASmallStackInAFullHeap(boolean asRing) throws Exception {
        use(Heap.builder().maxBytes(312 * MIB));
        long last = m.allocate(node);
        long first = fillWithChain();
        long end = first;
        while (m.peek(end, next) != Refs.NULL) {
            end = m.peek(end, next);
        }
        m.setStolen(end, next, last);
        m.set(last, next, asRing ? first : Refs.NULL);
        long links = live();
        assertThat(links).isGreaterThan(10_000_000);

        Future<Long> found = spawn(work -> new Thread(null, work, "small stack", 256 << 10), () -> {
            try (Mutator small = heap.mutator()) {
                assertThat(gc.collect()).isZero();
                small.release(first);
                return gc.collect();
            }
        });
        assertThat(found.get()).isEqualTo(asRing ? links : 0);
        assertThat(live()).isZero();
    }
}
