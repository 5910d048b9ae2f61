package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.unknot.collector.GcDebug;
import dev.unknot.collector.GcListener;
import dev.unknot.collector.GcStats;
import dev.unknot.collector.Policy;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.time.Duration;
import java.util.Set;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GcSurfaceTest extends DeathFixture {
    private final GcListener listener = new GcListener() {
        @Override
        public void started(Mutator mine, int generation) {
            events.add("start " + generation + ", " + live() + " live");
            mine.release(ring(mine, 2));
        }

        @Override
        public void stopped(Mutator mine, int generation, GcStats result) {
            events.add("stop " + generation + ": " + result.collected() + ", " + result.uncollectable());
        }
    };

    @Test
    void referentsAndReferrersLookThroughContainers() {
        long target = mortal(1);
        long list = listOf(1);
        long dict = m.allocate(dictType);
        long map = weakly.newKeyMap(m);
        long key = mortal(2);
        long untracked = m.allocate(heap.listType("Leaves", leaf));
        long element = leafOf(1);
        lists.append(untracked, element);
        lists.append(list, target);
        lists.append(list, target);
        dicts.put(dict, target, list);
        weakly.put(m, map, key, target);
        weak.newRef(m, target);
        assertThat(released(gc.referents(list))).containsExactly(target, target);
        assertThat(released(gc.referents(dict))).containsExactly(target, list);
        assertThat(released(gc.referents(map))).containsExactly(target);
        assertThat(gc.referents(element)).isEmpty();
        assertThat(released(gc.referrers(target))).containsExactlyInAnyOrder(list, dict, map);
        assertThat(released(gc.referrers(element))).containsExactly(untracked);
        assertThat(m.count(target)).isEqualTo(5);
        assertInvalid(() -> gc.referrers(n(1)), "not immediate");
    }

    @Test
    void objectsCoversThreeGenerationsAndNotTheFrozen() {
        mortal(0);
        gc.freeze();
        long old = mortal(1);
        gc.collect();
        long middle = mortal(2);
        gc.collect(0);
        long young = mortal(3);
        assertThat(released(gc.objects())).containsExactlyInAnyOrder(old, middle, young);
    }

    @Test
    void statisticsAreByGeneration() {
        m.release(ring(2));
        gc.collect(0);
        gc.collect(0);
        m.release(ring(3));
        gc.collect(1);
        assertThat(IntStream.range(0, 3).mapToObj(gc::stats))
                .extracting(stats -> stats.collections() + ":" + stats.collected())
                .containsExactly("2:2", "1:3", "0:0");
        assertThatIllegalArgumentException().isThrownBy(() -> gc.stats(3));
    }

    @Test
    void listenersSurroundACollectionAndItsFinalizers() {
        gc.addListener(new GcListener() {
            @Override
            public void started(Mutator mine, int generation) {
                throw new IllegalStateException("first listener");
            }
        });
        gc.addListener(listener);
        dropInRing(finalizable(1));
        dropInRing(mortal(2, Finalizer.Kind.LEGACY, (mine, self) -> {}));
        assertThat(gc.collect(1)).isEqualTo(4);
        assertThat(gc.removeListener(listener)).isTrue();
        gc.collect();
        assertThat(events).containsExactly("start 1, 2 live", "finalize 1", "stop 1: 3, 1");
        assertThat(errors).hasSize(2);
        errors.clear();
    }

    @ParameterizedTest
    @EnumSource
    void listenersHearOfAutomaticCollectionsAndMayAllocate(Policy policy) throws Exception {
        use(Heap.builder().policy(policy));
        gc.addListener(listener);
        gc.enable();
        while (heap.stats().collections() == 0) {
            m.allocate(node);
        }
        gc.disable();
        finalization.awaitDelivery(Duration.ofSeconds(30));
        assertThat(events).hasSize(2).last().isEqualTo(policy == Policy.CPYTHON ? "stop 0: 2, 0" : "stop 0: 0, 0");
    }

    @Test
    @Timeout(30)
    void listenerIsNotToldOfCollectionsThatItCauses() {
        gc.addListener(new GcListener() {
            @Override
            public void started(Mutator mine, int generation) {
                events.add("found " + gc.collect());
            }

            @Override
            public void stopped(Mutator mine, int generation, GcStats result) {
                started(mine, generation);
            }
        });
        m.release(ring(2));
        gc.collect();
        assertThat(events).containsExactly("found 2", "found 0");
    }

    @Test
    void saveAllListsTrashAfterItsFinalizersInsteadOfFreeingIt() {
        gc.setDebugFlags(Set.of(GcDebug.SAVE_ALL));
        long list = listOf(1);
        long finalized = finalizable(1);
        long ref = weak.newRef(m, finalized);
        lists.append(list, list);
        lists.append(list, finalized);
        m.release(list);
        dropInRing(finalized);
        assertThat(gc.collect(0)).isEqualTo(2);
        assertThat(released(gc.garbage())).containsExactlyInAnyOrder(list, finalized);
        assertThat(lists.size(list)).isEqualTo(3);
        assertThat(peek(ref)).isEqualTo(Refs.NULL);
        heap.verify();

        gc.setDebugFlags(Set.of());
        gc.clearGarbage();
        assertThat(gc.collect(1)).isEqualTo(2);
        assertThat(events).containsExactly("finalize 1");
    }

    @Test
    void debugFlagsLogWhatWasFound() {
        Logger logger = Logger.getLogger("dev.unknot.gc");
        Handler handler = new Handler() {
            @Override
            public void publish(LogRecord record) {
                events.add(record.getMessage().replaceAll("@0x\\w+|, \\d+ us", ""));
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        logger.setUseParentHandlers(false);
        logger.addHandler(handler);
        try {
            gc.setDebugFlags(Set.of(GcDebug.STATS, GcDebug.COLLECTABLE, GcDebug.UNCOLLECTABLE));
            m.release(ring(1));
            dropInRing(mortal(1, Finalizer.Kind.LEGACY, (mine, self) -> {}));
            gc.collect();
        } finally {
            logger.removeHandler(handler);
        }
        assertThat(events)
                .containsExactly(
                        "collectable Node", "uncollectable Mortal", "generation 2: 1 collected, 1 uncollectable");
        gc.setDebugFlags(GcDebug.LEAK);
        assertThat(gc.debugFlags())
                .containsExactlyInAnyOrder(GcDebug.COLLECTABLE, GcDebug.UNCOLLECTABLE, GcDebug.SAVE_ALL);
    }
}
