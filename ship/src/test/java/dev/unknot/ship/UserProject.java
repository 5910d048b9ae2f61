package dev.unknot.ship;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A Maven project of a user's, with a local repository that has this build's jars and no other build's. */
final class UserProject implements AutoCloseable {
    final Path folder;

    private final Path repository;

    /** How a process ended, with its output and errors together. */
    record Result(int status, List<String> lines) {}

    UserProject(Path temporary) throws IOException {
        folder = Files.createDirectories(temporary.resolve("a consumer"));
        repository = temporary.resolve("repository");
        Path usual = Path.of(System.getProperty("unknot.repository"));
        linkAllBut("dev", usual, repository);
        linkAllBut("unknot", usual.resolve("dev"), repository.resolve("dev"));
        install("parent", Jars.ROOT.resolve("pom.xml"), ".pom");
        for (String module : Jars.MODULES) {
            install(module, Jars.ROOT.resolve(module).resolve("pom.xml"), ".pom");
            install(module, Jars.of(module, ""), ".jar");
        }
        Files.copy(Path.of("src/test/resources/consumer/pom.xml"), folder.resolve("pom.xml"));
    }

    /** The first block of this language on a page of the manual. */
    static String example(String page, String language) throws IOException {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Jars.ROOT.resolve(page)))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    void addPlugin(String xml) throws IOException {
        Path pom = folder.resolve("pom.xml");
        Files.writeString(pom, Files.readString(pom).replace("</plugins>", xml + "</plugins>"));
    }

    void source(String file, String text) throws IOException {
        Path path = folder.resolve("src/main/java").resolve(file);
        Files.createDirectories(path.getParent());
        Files.writeString(path, text);
    }

    /** Builds the classes, and copies what they need at run time to {@code target/dependency}. */
    Result build() throws IOException, InterruptedException {
        return run(
                Path.of(System.getProperty("unknot.maven"), "bin", "mvn"),
                "--batch-mode",
                "-Dmaven.repo.local=" + repository,
                "-Dunknot.version=" + Jars.VERSION,
                "process-classes",
                "dependency:copy-dependencies");
    }

    Result java(String... arguments) throws IOException, InterruptedException {
        return run(Path.of(System.getProperty("java.home"), "bin", "java"), arguments);
    }

    /** Removes the links, so that whoever deletes the rest cannot follow one. */
    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.walk(repository, 2)) {
            for (Path link : files.filter(Files::isSymbolicLink).toList()) {
                Files.delete(link);
            }
        }
    }

    private Result run(Path program, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, program.toString());
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        // The JVM announces these on standard error.
        builder.environment().keySet().removeAll(program.endsWith("java") ? Set.of("JAVA_TOOL_OPTIONS") : Set.of());
        Process process = builder.redirectErrorStream(true).start();
        List<String> lines = process.inputReader().lines().toList();
        return new Result(process.waitFor(), lines);
    }

    private void install(String module, Path file, String extension) throws IOException {
        Path home = Files.createDirectories(repository.resolve("dev/unknot/unknot-" + module + "/" + Jars.VERSION));
        Files.copy(file, home.resolve("unknot-" + module + "-" + Jars.VERSION + extension));
    }

    private static void linkAllBut(String left, Path from, Path to) throws IOException {
        Files.createDirectories(to);
        for (String name : Objects.requireNonNullElse(from.toFile().list(), new String[0])) {
            if (!name.equals(left)) {
                Files.createSymbolicLink(to.resolve(name), from.resolve(name));
            }
        }
    }
}
