package dev.unknot.ship;

import java.nio.file.Path;
import java.util.List;

/** What the build has packaged. */
final class Jars {
    static final String VERSION = System.getProperty("unknot.version");
    static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    static final List<String> MODULES = List.of(
            "heap",
            "rc",
            "weak",
            "finalization",
            "collector",
            "bridge",
            "runtime",
            "junit",
            "ownership",
            "maven-plugin");

    private Jars() {}

    static Path of(String module, String suffix) {
        return ROOT.resolve(module).resolve("target").resolve("unknot-" + module + "-" + VERSION + suffix + ".jar");
    }
}
