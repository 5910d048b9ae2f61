package dev.unknot.internal;

import dev.unknot.Heap;
import dev.unknot.HeapMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;

/** A heap as the platform's MBean server sees it. */
public final class HeapBean implements HeapMXBean {
    private final Heap heap;
    private final ObjectName name;
    private final AtomicBoolean registered = new AtomicBoolean();

    public HeapBean(Heap heap, String heapName) {
        this.heap = heap;
        try {
            name = new ObjectName("dev.unknot:type=Heap,name="
                    + (heapName.matches("[\\w .-]+") ? heapName : ObjectName.quote(heapName)));
        } catch (MalformedObjectNameException e) {
            throw new IllegalArgumentException("JMX does not take the name '" + heapName + "'", e);
        }
    }

    public void register() {
        try {
            ManagementFactory.getPlatformMBeanServer().registerMBean(this, name);
            registered.set(true);
        } catch (InstanceAlreadyExistsException e) {
            throw new IllegalStateException("An open heap already has the JMX name " + name, e);
        } catch (JMException e) {
            throw new IllegalStateException("Cannot register " + name, e);
        }
    }

    /** Once, for the name may since have gone to another heap. */
    public void unregister() {
        try {
            if (registered.getAndSet(false)) {
                ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
            }
        } catch (InstanceNotFoundException alreadyGone) {
            return;
        } catch (JMException e) {
            throw new IllegalStateException("Cannot unregister " + name, e);
        }
    }

    @Override
    public long getLiveObjects() {
        return heap.stats().liveObjects();
    }

    @Override
    public long getUsedBytes() {
        return heap.stats().usedBytes();
    }

    @Override
    public long getReservedBytes() {
        return heap.stats().reservedBytes();
    }

    @Override
    public long getMaxBytes() {
        return heap.stats().maxBytes();
    }

    @Override
    public long getCollections() {
        return heap.stats().collections();
    }

    @Override
    public long getCollectedObjects() {
        return heap.stats().collectedObjects();
    }

    @Override
    public long getPauses() {
        return heap.stats().pauses();
    }

    @Override
    public long getTotalPauseNanos() {
        return heap.stats().totalPause().toNanos();
    }

    @Override
    public long getMedianPauseNanos() {
        return heap.stats().pausePercentile(50).toNanos();
    }

    @Override
    public long getP99PauseNanos() {
        return heap.stats().pausePercentile(99).toNanos();
    }

    @Override
    public long getLongestPauseNanos() {
        return heap.stats().longestPause().toNanos();
    }

    @Override
    public long getLongestTimeToStopNanos() {
        return heap.stats().longestTimeToStop().toNanos();
    }

    @Override
    public long getDeliveryBacklog() {
        return heap.stats().deliveryBacklog();
    }

    @Override
    public long getCells() {
        return heap.stats().cells();
    }

    @Override
    public long getWrappers() {
        return heap.stats().wrappers();
    }

    @Override
    public long collect() {
        return heap.gc().collect();
    }

    @Override
    public long trim() {
        return heap.trim();
    }

    @Override
    public String leakReport() {
        return heap.diagnostics().leaks().toString();
    }
}
