package dev.unknot.maven;

import dev.unknot.ownership.Ownership;
import dev.unknot.ownership.Problem;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;

/** A goal that goes through a module's class files, and fails the build with all the problems that it finds. */
abstract class ClassesMojo extends AbstractMojo {
    /** Works on the test classes instead. Bind that execution to the phase process-test-classes. */
    @Parameter(defaultValue = "false")
    boolean tests;

    /** The class path of the main classes, which come first. */
    @Parameter(defaultValue = "${project.compileClasspathElements}", readonly = true)
    List<String> mainPath = List.of();

    /** The class path of the test classes, which come first. */
    @Parameter(defaultValue = "${project.testClasspathElements}", readonly = true)
    List<String> testPath = List.of();

    abstract List<Problem> process(Ownership ownership, Path classFile) throws IOException;

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        List<String> path = tests ? testPath : mainPath;
        Path classes = Path.of(path.get(0));
        if (!Files.isDirectory(classes)) {
            return;
        }
        List<Problem> problems = new ArrayList<>();
        try (URLClassLoader loader = new URLClassLoader(urls(path), ClassLoader.getPlatformClassLoader());
                Stream<Path> files = Files.walk(classes)) {
            Ownership ownership = Ownership.using(loader);
            for (Path file : files.filter(each -> each.toString().endsWith(".class"))
                    .sorted()
                    .toList()) {
                try {
                    problems.addAll(process(ownership, file));
                } catch (IllegalArgumentException e) {
                    throw new MojoExecutionException(file + ": " + e.getMessage(), e);
                }
            }
        } catch (IOException e) {
            throw new MojoExecutionException("The classes in " + classes + " cannot be read or written", e);
        }
        problems.forEach(problem -> getLog().error(problem.toString()));
        if (!problems.isEmpty()) {
            throw new MojoFailureException(
                    "Problems with ownership: " + problems.size() + ". The first is " + problems.get(0));
        }
    }

    private static URL[] urls(List<String> path) throws IOException {
        URL[] urls = new URL[path.size()];
        for (int i = 0; i < urls.length; i++) {
            urls[i] = Path.of(path.get(i)).toUri().toURL();
        }
        return urls;
    }
}
