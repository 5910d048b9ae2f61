package dev.unknot.ship;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Every public name is a promise for good, so none comes, goes or changes by accident. */
class PublicApiIT {
    private final Set<String> found = new TreeSet<>();

    @BeforeEach
    void list() throws IOException {
        for (String module : Jars.MODULES) {
            found.addAll(ApiListing.of(Jars.of(module, "")));
        }
    }

    @Test
    void jarsOfferExactlyWhatIsListed() throws IOException {
        Files.write(Path.of("target", "public-api.txt"), found);
        List<String> listed = Files.readAllLines(Path.of("public-api.txt"));
        assertThat(listed.stream().filter(line -> !found.contains(line)))
                .as("Gone or changed, which breaks users' programs")
                .isEmpty();
        assertThat(found.stream().filter(line -> !listed.contains(line)))
                .as("New. If that is meant, copy ship/target/public-api.txt to ship/public-api.txt")
                .isEmpty();
    }

    @Test
    void noPublicSignatureNamesAnInternalType() {
        assertThat(found).isNotEmpty().noneMatch(line -> line.contains(".internal"));
    }

    @Test
    void eachJarHasSourcesAndJavadoc() throws IOException {
        for (String module : Jars.MODULES) {
            try (JarFile sources = new JarFile(Jars.of(module, "-sources").toFile());
                    JarFile javadoc = new JarFile(Jars.of(module, "-javadoc").toFile())) {
                assertThat(sources.stream().map(JarEntry::getName)).anyMatch(name -> name.endsWith(".java"));
                assertThat(javadoc.stream().map(JarEntry::getName))
                        .anyMatch(name -> name.endsWith("package-summary.html"))
                        .noneMatch(name -> name.contains("/internal/"));
            }
        }
    }
}
