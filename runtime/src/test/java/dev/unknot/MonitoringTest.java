package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.debug.LeakCheck;
import dev.unknot.finalization.Delivery;
import dev.unknot.heap.HeapFullException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MonitoringTest extends DeathFixture {
    @Test
    void snapshotHasPausesTimeToStopAndBacklog() {
        use(Heap.builder().delivery(Delivery.Cause.RELEASE, Delivery.MANUAL));
        m.release(finalizable(1));
        IntStream.range(0, 20).forEach(i -> gc.collect(0));
        HeapStats stats = heap.stats();
        gc.collect();
        assertThat(stats.deliveryBacklog()).isOne();
        assertThat(stats.pausePercentile(50)).isPositive().isLessThanOrEqualTo(stats.pausePercentile(100));
        assertThat(stats.pausePercentile(100)).isEqualTo(stats.longestPause());
        assertThat(stats.longestTimeToStop()).isPositive().isLessThanOrEqualTo(stats.totalTimeToStop());
        assertThat(stats.totalTimeToStop()).isLessThan(stats.totalPause());
    }

    @Test
    void beanIsRegisteredFromBuildToClose() throws Exception {
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        ObjectName name = new ObjectName("dev.unknot:type=Heap,name=\"a,b\"");
        use(Heap.builder().jmxName("a,b"));
        m.release(ring(3));
        leafOf(1);
        HeapMXBean bean = JMX.newMXBeanProxy(server, name, HeapMXBean.class);
        assertThat(List.of(bean.getLiveObjects(), bean.collect(), bean.getUsedBytes(), bean.getCollections()))
                .containsExactly(4L, 3L, 32L, 1L);
        assertThat(bean.leakReport()).contains("1 Leaf");
        assertThatIllegalStateException()
                .isThrownBy(Heap.builder().jmxName("a,b")::build)
                .withMessageContaining("already has");
        verifyAndClose();
        assertThat(server.isRegistered(name)).isFalse();
    }

    @Test
    void realRecordingHasTheThreeEvents(@TempDir Path folder) throws Exception {
        use(Heap.builder().maxBytes(MIB).jmxName("recorded"));
        try (Recording recording = new Recording()) {
            recording.start();
            m.release(ring(5));
            gc.collect(1);
            assertThatThrownBy(() -> values.newByteArray(2 << 20)).isInstanceOf(HeapFullException.class);
            recording.dump(folder.resolve("heap.jfr"));
        }
        Map<String, List<RecordedEvent>> recorded = RecordingFile.readAllEvents(folder.resolve("heap.jfr")).stream()
                .filter(event ->
                        event.hasField("heap") && event.getString("heap").equals("recorded"))
                .collect(Collectors.groupingBy(event -> event.getEventType().getName()));
        assertThat(recorded.get("dev.unknot.Collection")).singleElement().satisfies(event -> {
            assertThat(List.of(event.getLong("generation"), event.getLong("dead")))
                    .containsExactly(1L, 5L);
            assertThat(event.getBoolean("automatic")).isFalse();
        });
        assertThat(recorded.get("dev.unknot.Pause")).singleElement().satisfies(event -> {
            assertThat(event.getLong("mutators")).isOne();
            assertThat(event.getDuration()).isPositive();
        });
        assertThat(recorded.get("dev.unknot.HeapFull"))
                .singleElement()
                .satisfies(event -> assertThat(event.getLong("limit")).isEqualTo(MIB));
    }

    @Test
    void loggerHearsOfCollectionsRefusalsAndLeaks() {
        Logger logger = Logger.getLogger("dev.unknot");
        Handler handler = new Handler() {
            @Override
            public void publish(LogRecord record) {
                events.add(record.getLevel() + " " + record.getMessage());
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        use(Heap.builder().maxBytes(MIB).leakCheck(LeakCheck.LOG).jmxName("logged"));
        logger.addHandler(handler);
        logger.setLevel(Level.FINE);
        logger.setUseParentHandlers(false);
        try {
            m.release(ring(2));
            gc.collect(0);
            assertThatThrownBy(() -> values.newByteArray(2 << 20)).isInstanceOf(HeapFullException.class);
            leafOf(1);
            verifyAndClose();
        } finally {
            logger.removeHandler(handler);
            logger.setLevel(null);
            logger.setUseParentHandlers(true);
        }
        assertThat(String.join("\n", events))
                .contains(
                        "FINE logged: collection of generation 0 found 2 dead",
                        "FINE logged: No room for",
                        "WARNING logged closed with 1 leak root");
    }
}
