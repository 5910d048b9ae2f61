package dev.unknot.maven;

import dev.unknot.ownership.Ownership;
import dev.unknot.ownership.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Checks the methods that are counted by hand. */
@Mojo(
        name = "check",
        defaultPhase = LifecyclePhase.PROCESS_CLASSES,
        requiresDependencyResolution = ResolutionScope.TEST,
        threadSafe = true)
public final class CheckMojo extends ClassesMojo {
    /** Also reports what would leak if a call threw, and nothing in the method caught it. */
    @Parameter(property = "unknot.strict", defaultValue = "false")
    boolean strict;

    /** For Maven. */
    public CheckMojo() {}

    @Override
    List<Problem> process(Ownership ownership, Path classFile) throws IOException {
        byte[] bytes = Files.readAllBytes(classFile);
        return strict ? ownership.checkStrictly(bytes) : ownership.check(bytes);
    }
}
