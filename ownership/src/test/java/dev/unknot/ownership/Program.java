package dev.unknot.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.lang.reflect.InvocationTargetException;
import java.net.URI;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** A class compiled from a test's text by the running JDK's javac, for that JDK. */
final class Program {
    static final Ownership OWNERSHIP = Ownership.using(Program.class.getClassLoader());

    /** All on the first line, so that a test's lines are the file's. */
    private static final String OPENING = "import dev.unknot.heap.*; import dev.unknot.rc.*;"
            + " import dev.unknot.ownership.Rig; import java.util.*; public class P { ";

    private final Map<String, byte[]> classes = new HashMap<>();
    private final Ownership ownership = Ownership.using(Program.class.getClassLoader(), classes::get);

    Program(String members, String... options) {
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        JavaFileObject source = new SimpleJavaFileObject(URI.create("string:///P.java"), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreErrors) {
                return OPENING + members + "}";
            }
        };
        JavaFileManager files = new ForwardingJavaFileManager<>(javac.getStandardFileManager(null, null, null)) {
            @Override
            public JavaFileObject getJavaFileForOutput(
                    Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return output(name);
            }
        };
        StringWriter errors = new StringWriter();
        List<String> all =
                Stream.concat(Stream.of("-proc:none"), Stream.of(options)).toList();
        assertThat(javac.getTask(errors, files, null, all, null, List.of(source))
                        .call())
                .as(errors::toString)
                .isTrue();
    }

    byte[] bytes() {
        return classes.get("P");
    }

    Program place() {
        Map.copyOf(classes).forEach((name, bytes) -> classes.put(name, ownership.place(bytes)));
        return this;
    }

    List<Problem> check(boolean strictly) {
        return classes.values().stream()
                .flatMap(bytes -> (strictly ? ownership.checkStrictly(bytes) : ownership.check(bytes)).stream())
                .toList();
    }

    /** Through the JVM's verifier. */
    Class<?> load() throws ClassNotFoundException {
        return Class.forName("P", true, new ClassLoader(Program.class.getClassLoader()) {
            @Override
            protected Class<?> findClass(String name) {
                return defineClass(name, classes.get(name), 0, classes.get(name).length);
            }
        });
    }

    static Object call(Class<?> type, String name, Object... arguments) throws Throwable {
        try {
            return Arrays.stream(type.getMethods())
                    .filter(method -> method.getName().equals(name))
                    .findFirst()
                    .orElseThrow()
                    .invoke(null, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    private JavaFileObject output(String name) {
        return new SimpleJavaFileObject(URI.create("bytes:///" + name), JavaFileObject.Kind.CLASS) {
            @Override
            public OutputStream openOutputStream() {
                return new ByteArrayOutputStream() {
                    @Override
                    public void close() {
                        classes.put(name, toByteArray());
                    }
                };
            }
        };
    }
}
