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

class UserProjectIT {
    private static final String FLAG = "--add-opens=java.base/jdk.internal.misc=";

    private UserProject project;

    @BeforeEach
    void start(@TempDir Path temporary) throws IOException {
        project = new UserProject(temporary);
    }

    @AfterEach
    void end() throws IOException {
        project.close();
    }

    @Test
    void readmeExampleRunsOnTheClassPathWithThreeLibraries() throws Exception {
        project.source("Example.java", UserProject.example("README.md", "java"));
        build();
        assertThat(onClassPath("Example")).isEqualTo(new UserProject.Result(0, List.of("1")));
        assertThat(project.folder.resolve("target/dependency").toFile().list())
                .allMatch(jar -> jar.matches("(unknot|agrona|jctools|jspecify)-.*"));
    }

    @Test
    void readmeExampleRunsOnTheModulePath() throws Exception {
        project.source("app/Example.java", "package app;\n" + UserProject.example("README.md", "java"));
        project.source("module-info.java", "module app { requires dev.unknot.runtime; }");
        build();
        String path = "target/classes" + File.pathSeparator + "target/dependency";
        assertThat(project.java(FLAG + "org.agrona", "-p", path, "-m", "app/app.Example"))
                .isEqualTo(new UserProject.Result(0, List.of("1")));
        assertThat(project.java("-p", path, "-m", "app/app.Example").lines())
                .anyMatch(line -> line.endsWith("--add-opens java.base/jdk.internal.misc=org.agrona"));
    }

    @Test
    void pluginPlacesCountsAsTheManualSaysAndAddsNothingAtRunTime() throws Exception {
        project.source("Example.java", UserProject.example("docs/counting.md", "java"));
        build();
        assertThat(onClassPath("Example").lines()).anyMatch(line -> line.contains("has no retains or releases yet"));

        project.addPlugin(UserProject.example("docs/counting.md", "xml"));
        build();
        assertThat(onClassPath("Example")).isEqualTo(new UserProject.Result(0, List.of("Ada", "0")));
        assertThat(project.folder.resolve("target/dependency").toFile().list()).noneMatch(jar -> jar.contains("asm"));
    }

    @Test
    void pluginFailsTheBuildOnAWrongCount() throws Exception {
        project.addPlugin(UserProject.example("docs/counting.md", "xml"));
        project.source("Example.java", UserProject.example("README.md", "java").replace("m.release(a);", ""));
        UserProject.Result built = project.build();
        assertThat(built.status()).isNotZero();
        assertThat(built.lines()).anyMatch(line -> line.matches(".*Example.java:\\d+: .*Mutator.allocate .* leaks.*"));
    }

    private void build() throws Exception {
        UserProject.Result built = project.build();
        assertThat(built.status()).as(String.join("\n", built.lines())).isZero();
    }

    private UserProject.Result onClassPath(String main) throws Exception {
        return project.java(
                FLAG + "ALL-UNNAMED", "-cp", "target/classes" + File.pathSeparator + "target/dependency/*", main);
    }
}
