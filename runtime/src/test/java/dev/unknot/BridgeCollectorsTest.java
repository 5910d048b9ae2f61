package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.bridge.Bridge;
import dev.unknot.bridge.Wrapper;
import dev.unknot.heap.HeapFullException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each case runs in a JVM of its own, with the collector under test. */
@Timeout(100)
class BridgeCollectorsTest {
    @ParameterizedTest
    @ValueSource(strings = {"-XX:+UseG1GC", "-XX:+UseParallelGC", "-XX:+UseZGC"})
    void cyclesMovingRootsAndPressure(String collector) throws Exception {
        assertPassesIn(collector, "all");
    }

    @Test
    void fullHeapFailsClearlyWhenExplicitCollectionsAreDisabled() throws Exception {
        assertPassesIn("-XX:+DisableExplicitGC", "disabled");
    }

    private static void assertPassesIn(String flag, String which) throws Exception {
        Process java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                        "-Xms1g",
                        "-Xmx1g",
                        flag,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Cases.class.getName(),
                        which)
                .redirectErrorStream(true)
                .start();
        assertThat(java.inputReader().lines()).containsExactly("passed");
    }

    static final class Cases extends DeathFixture {
        private Bridge bridge;
        private Wrapper root;

        public static void main(String[] args) {
            Cases cases = new Cases();
            cases.use(Heap.builder().maxBytes(16 * MIB));
            cases.bridge = cases.heap.bridge();
            if (args[0].equals("disabled")) {
                cases.disabledCollectionsAreNamed();
            } else {
                cases.cycleIsIntactWhileEitherSideIsRootedAndFreedOnceNeitherIs();
                cases.rootMovesBetweenTheHeapsBetweenTheTwoCollections();
                cases.droppedWrappersAreReclaimedBeforeAnError();
                cases.forcedCollectionsBackOffWhenTheyGainNothing();
            }
            cases.verifyAndClose();
            cases.noUnexpectedErrors();
            System.out.println("passed");
        }

        void cycleIsIntactWhileEitherSideIsRootedAndFreedOnceNeitherIs() {
            long object = cycle();
            bridge.collect();
            assertIntact(object);
            root = bridge.wrapperOf(m, object);
            m.release(object);
            bridge.collect();
            assertIntact(root.get(m));
            m.release(object);
            root = null;
            bridge.collect();
            assertThat(live()).isZero();
        }

        void rootMovesBetweenTheHeapsBetweenTheTwoCollections() {
            long object = cycle();
            long ref = weak.newRef(m, object);
            long cell = m.peek(object, left);
            List<LongSupplier> waysIn =
                    List.of(() -> root.get(m), () -> weak.follow(m, ref), () -> gc.referrers(cell)[0]);
            for (LongSupplier wayIn : waysIn) {
                // To the JVM, after a collection that saw it rooted here.
                gc.collect();
                root = bridge.wrapperOf(m, object);
                m.release(object);
                System.gc();
                // And back, after one that did not.
                gc.collect();
                assertThat(wayIn.getAsLong()).isEqualTo(object);
                root = null;
                System.gc();
                assertIntact(object);
            }
            m.release(object);
            m.release(ref);
            bridge.collect();
            assertThat(live()).isZero();
        }

        void droppedWrappersAreReclaimedBeforeAnError() {
            for (int i = 0; i < 100; i++) {
                long object = i % 2 == 0 ? cycle() : mortal(0);
                bridge.wrapperOf(m, object);
                m.setStolen(object, right, values.newByteArray((int) MIB));
                m.release(object);
            }
            bridge.collect();
            assertThat(live()).isZero();
        }

        void forcedCollectionsBackOffWhenTheyGainNothing() {
            List<Wrapper> kept = new ArrayList<>();
            assertThatThrownBy(() -> fill(kept::add)).hasMessageContaining("wrappers were still reachable");
            long before = jvmCollections();
            System.gc();
            long each = jvmCollections() - before;
            for (int i = 0; i < 200; i++) {
                assertThatThrownBy(() -> values.newByteArray((int) MIB)).isInstanceOf(HeapFullException.class);
            }
            assertThat(jvmCollections() - before).isLessThan(20 * each);
            kept.forEach(Wrapper::close);
        }

        void disabledCollectionsAreNamed() {
            assertThatThrownBy(() -> fill(wrapper -> {}))
                    .isInstanceOf(HeapFullException.class)
                    .hasMessageContaining("-XX:+DisableExplicitGC");
            assertThatIllegalStateException().isThrownBy(bridge::collect).withMessageContaining("ignores System.gc()");
        }

        private void fill(Consumer<Wrapper> keeper) {
            for (int i = 0; i < 100; i++) {
                long bytes = values.newByteArray((int) MIB);
                keeper.accept(bridge.wrapperOf(m, bytes));
                m.release(bytes);
            }
        }

        /** An object that holds a JVM listener that holds the object. */
        private long cycle() {
            long object = mortal(1);
            Wrapper wrapper = bridge.wrapperOf(m, object);
            m.setStolen(object, left, bridge.cellOf(m, (LongSupplier) () -> wrapper.get(m)));
            return object;
        }

        private void assertIntact(long object) {
            long found = ((LongSupplier) bridge.objectOf(m, m.peek(object, left))).getAsLong();
            assertThat(found).isEqualTo(object);
            m.release(found);
        }

        private static long jvmCollections() {
            return ManagementFactory.getGarbageCollectorMXBeans().stream()
                    .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                    .sum();
        }
    }
}
