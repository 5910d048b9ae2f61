package dev.unknot.examples.graph;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.agrona.collections.IntArrayList;

/**
 * Reads two names a line, holder then target. Further columns are ignored.
 *
 * <p>Spaces, tabs, commas and semicolons all separate. But if one of the last three separates the names in each of the
 * first thousand lines, the file is a table, and its names may hold spaces and the other two. Double quotes protect
 * anything.
 */
final class EdgeListReader {
    private static final int SAMPLE_LINES = 1000;
    private static final int TITLE_LINES = 5;
    private static final String DELIMITERS = "\t;,";
    private static final char NO_TABLE = ' ';
    private static final String QUOTED = "\"(?:[^\"]|\"\")*+\"";
    private static final Pattern NOTHING = Pattern.compile("[ \\t,;]*(#.*)?|\"#.*|sep=.", Pattern.DOTALL);
    private static final Pattern NOT_COLUMNS = Pattern.compile(QUOTED + "|[ \\t][#{].*", Pattern.DOTALL);
    private static final Pattern HEADER = Pattern.compile(
            "(source|src|from|holder)(\\W?_?(id|node))?\n(target|dst|dest|destination|to)(\\W?_?(id|node))?",
            Pattern.CASE_INSENSITIVE);

    private final Map<String, Integer> numbers = new HashMap<>();
    private final IntArrayList holders = new IntArrayList();
    private final IntArrayList targets = new IntArrayList();
    private final Pattern ownDelimiter;
    private final Pattern anyDelimiter = twoNames(" " + DELIMITERS, "(?:[ \\t]*+[,;][ \\t]*+|[ \\t]++)");
    private long lineNumber;
    private boolean headerPossible = true;
    private boolean targetFirst;

    private EdgeListReader(char delimiter) {
        ownDelimiter = delimiter == NO_TABLE ? anyDelimiter : twoNames("" + delimiter, " *+" + delimiter + "[ \\t]*+");
    }

    /** Fails with an {@link IOException} that gives a bad line's number. */
    static EdgeList read(InputStream file) throws IOException {
        try (BufferedReader lines = TextFile.open(file)) {
            List<String> sample = new ArrayList<>();
            List<String> edges = new ArrayList<>();
            for (String line; edges.size() < SAMPLE_LINES && (line = lines.readLine()) != null; ) {
                sample.add(line);
                if (!NOTHING.matcher(line).matches()) {
                    edges.add(NOT_COLUMNS.matcher(line.strip()).replaceAll("q"));
                }
            }
            EdgeListReader reader = new EdgeListReader(delimiterOf(edges));
            for (String line : sample) {
                reader.add(line);
            }
            for (String line; (line = lines.readLine()) != null; ) {
                reader.add(line);
            }
            return new EdgeList(reader.numbers.size(), reader.holders, reader.targets);
        }
    }

    private static char delimiterOf(List<String> lines) {
        for (int i = 0; i < DELIMITERS.length(); i++) {
            char delimiter = DELIMITERS.charAt(i);
            if (lines.stream().allMatch(line -> line.indexOf(delimiter) >= 0)) {
                return delimiter;
            }
        }
        return NO_TABLE;
    }

    /** A bare name runs up to a separator or a comment, and neither starts nor ends with a blank. */
    private static Pattern twoNames(String separators, String between) {
        String letter = "[^ \\t\\x00" + separators + "]";
        String inner = separators.contains(" ") ? "" : "(?: ++(?!#)" + letter + "++)*+";
        String name = "(" + QUOTED + "|(?![\"#])" + letter + "++" + inner + ")";
        return Pattern.compile("[ \\t]*+" + name + between + name + "(?:[ \\t" + separators + "].*)?", Pattern.DOTALL);
    }

    private void add(String line) throws IOException {
        lineNumber++;
        if (NOTHING.matcher(line).matches()) {
            return;
        }
        Matcher names = ownDelimiter.matcher(line);
        if (!names.matches() && !names.usePattern(anyDelimiter).reset().matches()) {
            throw new IOException("line " + lineNumber + ": expected two names, holder then target, but found: "
                    + TextFile.readable(line));
        }
        String holder = unquote(names.group(1));
        String target = unquote(names.group(2));
        if (headerPossible && holders.size() <= TITLE_LINES && takeHeader(holder, target)) {
            return;
        }
        holders.addInt(number(targetFirst ? target : holder));
        targets.addInt(number(targetFirst ? holder : target));
    }

    /** A header may name the target first. Below other lines, it shows that those may have been a title. */
    private boolean takeHeader(String first, String second) throws IOException {
        boolean reversed = HEADER.matcher(second + "\n" + first).matches();
        if (!reversed && !HEADER.matcher(first + "\n" + second).matches()) {
            return false;
        }
        if (!holders.isEmpty()) {
            throw new IOException("line " + lineNumber + ": this looks like a header, but lines above it look like"
                    + " edges. Start a title with #, or put a header on the first line.");
        }
        headerPossible = false;
        targetFirst = reversed;
        return true;
    }

    private int number(String name) {
        return numbers.computeIfAbsent(name, unseen -> numbers.size());
    }

    private static String unquote(String name) {
        return name.startsWith("\"") ? name.substring(1, name.length() - 1).replace("\"\"", "\"") : name;
    }
}
