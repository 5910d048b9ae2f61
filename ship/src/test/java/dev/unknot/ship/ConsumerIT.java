package dev.unknot.ship;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConsumerIT {
    private static final String FLAG = "--add-opens=java.base/jdk.internal.misc=";

    private Consumer consumer;

    @BeforeEach
    void start(@TempDir Path temporary) throws IOException {
        consumer = new Consumer(temporary);
    }

    @AfterEach
    void end() throws IOException {
        consumer.close();
    }

    @Test
    void readmeExampleRunsOnTheClassPathWithThreeLibraries() throws Exception {
        consumer.source("Example.java", Consumer.example("README.md", "java"));
        build();
        assertThat(onClassPath("Example")).isEqualTo(new Consumer.Result(0, List.of("1")));
        assertThat(consumer.folder.resolve("target/dependency").toFile().list())
                .allMatch(jar -> jar.matches("(unknot|agrona|jctools|jspecify)-.*"));
    }

    @Test
    void readmeExampleRunsOnTheModulePath() throws Exception {
        consumer.source("app/Example.java", "package app;\n" + Consumer.example("README.md", "java"));
        consumer.source("module-info.java", "module app { requires dev.unknot.runtime; }");
        build();
        String path = "target/classes" + File.pathSeparator + "target/dependency";
        assertThat(consumer.java(FLAG + "org.agrona", "-p", path, "-m", "app/app.Example"))
                .isEqualTo(new Consumer.Result(0, List.of("1")));
        assertThat(consumer.java("-p", path, "-m", "app/app.Example").lines())
                .anyMatch(line -> line.endsWith("--add-opens java.base/jdk.internal.misc=org.agrona"));
    }

    private void build() throws Exception {
        Consumer.Result built = consumer.build();
        assertThat(built.status()).as(String.join("\n", built.lines())).isZero();
    }

    private Consumer.Result onClassPath(String main) throws Exception {
        return consumer.java(
                FLAG + "ALL-UNNAMED", "-cp", "target/classes" + File.pathSeparator + "target/dependency/*", main);
    }
}
