package dev.unknot.bench;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/** What the operating system tells of the hardware, and of this process. */
final class Machine {
    private Machine() {}

    static String describe(boolean quick) throws IOException {
        long memory =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
        return String.format(
                Locale.ROOT,
                "`./run bench all%s` on %s %s, %s %s, %d cores of %s, %.0f GiB.",
                quick ? " --quick" : "",
                System.getProperty("java.vm.name"),
                System.getProperty("java.version"),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                Runtime.getRuntime().availableProcessors(),
                linuxFact("cpuinfo", "model name").orElse("an unknown processor"),
                memory / (double) (1 << 30));
    }

    static String peakResident() throws IOException {
        return linuxFact("self/status", "VmHWM")
                .map(kilobytes -> Long.parseLong(kilobytes.replace(" kB", "")) / 1024 + " MiB")
                .orElse("unknown");
    }

    private static Optional<String> linuxFact(String file, String key) throws IOException {
        Path facts = Path.of("/proc", file);
        if (!Files.exists(facts)) {
            return Optional.empty();
        }
        return Files.readAllLines(facts).stream()
                .filter(line -> line.startsWith(key))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst();
    }
}
