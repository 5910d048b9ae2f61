package dev.unknot.collector.internal;

import dev.unknot.collector.Interlock;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/** Makes every thread of the JVM pass a memory fence. */
public final class Safepoint {
    private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();

    Safepoint() {}

    public static Interlock defaultInterlock() {
        String arch = System.getProperty("os.arch", "");
        return isHotSpot() && (arch.equals("amd64") || arch.equals("x86_64")) ? Interlock.ASYMMETRIC : Interlock.FENCED;
    }

    public static boolean isHotSpot() {
        String name = System.getProperty("java.vm.name", "");
        return (name.startsWith("OpenJDK") || name.contains("HotSpot")) && name.endsWith("Server VM");
    }

    /**
     * HotSpot looks for deadlocks at a global safepoint. Each thread has then either published all its earlier stores,
     * or will make its later loads after ours. That covers the carriers of virtual threads too.
     */
    void force() {
        threads.findMonitorDeadlockedThreads();
    }
}
