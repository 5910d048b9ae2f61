package dev.unknot.ownership;

import dev.unknot.ownership.internal.Checker;
import dev.unknot.ownership.internal.Classes;
import dev.unknot.ownership.internal.Placer;
import dev.unknot.ownership.internal.Subject;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Places and checks counts in class files. It reads the ownership annotations of what a class calls from their class
 * files, which it remembers, and loads no class. Any thread may use it.
 *
 * <p>Each pass throws {@link IllegalArgumentException} for bytes that are not a class file that it can read.
 */
public final class Ownership {
    private final Classes classes;

    private Ownership(Function<String, byte @Nullable []> classFiles) {
        classes = new Classes(classFiles);
    }

    /**
     * Finds other classes as a loader's resources.
     *
     * @param loader one that sees Unknot, and all else that the classes use
     * @return the passes
     */
    public static Ownership using(ClassLoader loader) {
        return using(loader, name -> null);
    }

    /**
     * The same, for a compiler whose own classes are in no file.
     *
     * @param loader one that sees the rest
     * @param generated is asked first: from a name such as {@code app/Main$1} to that class's bytes, or to null
     * @return the passes
     */
    public static Ownership using(ClassLoader loader, Function<String, byte @Nullable []> generated) {
        Objects.requireNonNull(loader, "loader");
        Objects.requireNonNull(generated, "generated");
        return new Ownership(name -> {
            byte[] own = generated.apply(name);
            if (own != null) {
                return own;
            }
            try (InputStream file = loader.getResourceAsStream(name + ".class")) {
                return file == null ? null : file.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /**
     * Places the retains and releases of each {@code @AutoCounted} method that has none yet.
     *
     * @param classFile a class, which is left as it is
     * @return the new class; the very same array if there was nothing to do
     * @throws OwnershipException if a method does something with a reference that cannot be followed
     */
    public byte[] place(byte[] classFile) {
        Subject subject = new Subject(classFile, classes);
        byte[] placed = new Placer(subject).run();
        if (!subject.problems().isEmpty()) {
            throw new OwnershipException(subject.problems());
        }
        return placed;
    }

    /**
     * Checks the methods that are counted by hand. A leak counts on each path that the method spells out, through its
     * {@code throw} statements and {@code catch} blocks too.
     *
     * @param classFile a class
     * @return the problems, in order of line
     */
    public List<Problem> check(byte[] classFile) {
        return check(classFile, false);
    }

    /**
     * Also reports what would leak if a call threw, and nothing in the method caught it.
     *
     * @param classFile a class
     * @return the problems, in order of line
     */
    public List<Problem> checkStrictly(byte[] classFile) {
        return check(classFile, true);
    }

    private List<Problem> check(byte[] classFile, boolean strict) {
        Subject subject = new Subject(classFile, classes);
        Checker.checkAll(subject, strict);
        return subject.problems();
    }
}
