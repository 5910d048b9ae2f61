package dev.unknot.maven;

import dev.unknot.ownership.Ownership;
import dev.unknot.ownership.OwnershipException;
import dev.unknot.ownership.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Places the retains and releases of each automatically counted method. */
@Mojo(
        name = "place",
        defaultPhase = LifecyclePhase.PROCESS_CLASSES,
        requiresDependencyResolution = ResolutionScope.TEST,
        threadSafe = true)
public final class PlaceMojo extends ClassesMojo {
    /** For Maven. */
    public PlaceMojo() {}

    @Override
    List<Problem> process(Ownership ownership, Path classFile) throws IOException {
        byte[] bytes = Files.readAllBytes(classFile);
        try {
            byte[] placed = ownership.place(bytes);
            if (placed != bytes) {
                Files.write(classFile, placed);
            }
            return List.of();
        } catch (OwnershipException e) {
            return e.problems();
        }
    }
}
