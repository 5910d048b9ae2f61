package dev.unknot.ownership.internal;

import dev.unknot.ownership.Problem;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.tree.ClassNode;

/** The problems of one class, each once. */
public final class Report {
    private final String file;
    private final Set<Entry> entries =
            new TreeSet<>(Comparator.comparingInt(Entry::line).thenComparing(Entry::message));

    private int added;

    /** One problem. */
    public record Entry(String file, int line, String message) implements Problem {
        @Override
        public String toString() {
            return file + ":" + line + ": " + message;
        }
    }

    Report(ClassNode type) {
        file = type.sourceFile == null
                ? type.name + ".class"
                : type.name.substring(0, type.name.lastIndexOf('/') + 1) + type.sourceFile;
    }

    void add(int line, String message) {
        entries.add(new Entry(file, line, message));
        added++;
    }

    /** With repeats. */
    int added() {
        return added;
    }

    List<Problem> problems() {
        return List.copyOf(entries);
    }
}
