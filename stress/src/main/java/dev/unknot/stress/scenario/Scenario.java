package dev.unknot.stress.scenario;

import dev.unknot.Heap;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Containers;
import dev.unknot.rc.Mutator;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One scenario's heap, and the names of its objects. Bad commands throw {@link IllegalArgumentException}. */
final class Scenario implements AutoCloseable {
    private static final String NOTHING = "-";
    private static final int FIELDS = 4;

    private final Heap heap = Heap.builder().build();
    private final Mutator m;
    private final ObjectType leaf = heap.type("leaf").build();
    private final ObjectType node =
            heap.type("node").ref("0").ref("1").ref("2").ref("3").build();

    private final ContainerType list = heap.listType("list");
    private final ContainerType dict = heap.dictType("dict");
    /** Every object not yet seen freed. */
    private final Map<Long, String> names = new HashMap<>();
    /** The objects that the program owns one count on. */
    private final Map<String, Long> held = new HashMap<>();

    /** Made once each and kept, so that they are never among the freed. */
    private final Map<String, Long> keys = new HashMap<>();

    private final Set<String> used = new HashSet<>();

    Scenario(boolean confined) {
        m = confined ? heap.confiningMutator() : heap.mutator();
        heap.gc().disable();
    }

    /** Runs a command, and returns its outcome, which may be empty. */
    String run(List<String> words) {
        StringJoiner outcome = new StringJoiner("; ");
        String result = execute(words);
        if (result != null) {
            outcome.add("result " + result);
        }
        if (heap.stats().liveObjects() < names.size() + keys.size()) {
            long[] freed = names.keySet().stream()
                    .mapToLong(ref -> ref)
                    .filter(ref -> !m.isLive(ref))
                    .toArray();
            outcome.add("freed " + sortedNames(freed));
            Arrays.stream(freed).forEach(names::remove);
        }
        return outcome.toString();
    }

    @Override
    public void close() {
        try (heap) {
            heap.verify();
        }
    }

    private @Nullable String execute(List<String> words) {
        switch (words.get(0)) {
            case "new" -> create(expect(words, "new X node|leaf|list|dict"), words.get(2));
            case "set" -> m.set(object(expect(words, "set X N Y")), field(words.get(2)), valueOf(words.get(3)));
            case "get" -> {
                return hold(m.get(object(expect(words, "get X N")), field(words.get(2))));
            }
            case "drop" -> {
                m.release(object(expect(words, "drop X")));
                held.remove(words.get(1));
            }
            case "count" -> {
                return Long.toString(m.count(object(expect(words, "count X"))));
            }
            case "collect" -> {
                return Long.toString(heap.gc().collect(number(expect(words, "collect G"))));
            }
            case "objects" -> {
                long[] objects = heap.gc().objects(number(expect(words, "objects G")));
                Arrays.stream(objects).forEach(m::release);
                return objects.length == 0 ? NOTHING : sortedNames(objects);
            }
            case "freeze" -> {
                expect(words, "freeze");
                heap.gc().freeze();
            }
            case "unfreeze" -> {
                expect(words, "unfreeze");
                heap.gc().unfreeze();
            }
            default -> {
                return executeOnContainer(words);
            }
        }
        return null;
    }

    private @Nullable String executeOnContainer(List<String> words) {
        switch (words.get(0)) {
            case "append" -> m.lists().append(object(expect(words, "append L Y")), valueOf(words.get(2)));
            case "pop" -> {
                return hold(m.lists().pop(object(expect(words, "pop L"))));
            }
            case "put" -> m.dicts().put(object(expect(words, "put D K Y")), key(words.get(2)), valueOf(words.get(3)));
            case "lookup" -> {
                return hold(m.dicts().get(object(expect(words, "lookup D K")), key(words.get(2))));
            }
            case "remove" -> m.dicts().remove(object(expect(words, "remove D K")), key(words.get(2)));
            case "clear" -> {
                long container = object(expect(words, "clear C"));
                Containers kind = m.typeOf(container).equals(dict) ? m.dicts() : m.lists();
                kind.clear(container);
            }
            default -> throw new IllegalArgumentException("unknown command '" + words.get(0) + "'");
        }
        return null;
    }

    private @Borrowed long key(String word) {
        return keys.computeIfAbsent(word, m.values()::newString);
    }

    private void create(String name, String kind) {
        ManagedType type = switch (kind) {
            case "node" -> node;
            case "leaf" -> leaf;
            case "list" -> list;
            case "dict" -> dict;
            default -> throw new IllegalArgumentException("unknown kind '" + kind + "'");
        };
        if (name.equals(NOTHING) || !used.add(name)) {
            throw new IllegalArgumentException("the name '" + name + "' is taken");
        }
        long object = type instanceof ContainerType container ? m.allocate(container) : m.allocate((ObjectType) type);
        names.put(object, name);
        held.put(name, object);
    }

    private String hold(@Stolen long object) {
        if (object == Refs.NULL) {
            return NOTHING;
        }
        String name = Objects.requireNonNull(names.get(object));
        if (held.putIfAbsent(name, object) != null) {
            m.release(object);
        }
        return name;
    }

    private @Borrowed long object(String name) {
        Long object = held.get(name);
        if (object == null) {
            throw new IllegalArgumentException("'" + name + "' is not held");
        }
        return object;
    }

    private @Borrowed long valueOf(String name) {
        return name.equals(NOTHING) ? Refs.NULL : object(name);
    }

    private RefField field(String word) {
        int index = number(word);
        if (index >= FIELDS) {
            throw new IllegalArgumentException("a node's fields are 0 to " + (FIELDS - 1) + ", not " + word);
        }
        return node.refField(Integer.toString(index));
    }

    private String sortedNames(@Borrowed long[] objects) {
        return Arrays.stream(objects).mapToObj(names::get).sorted().collect(Collectors.joining(" "));
    }

    private static int number(String word) {
        if (!word.matches("\\d{1,9}")) {
            throw new IllegalArgumentException("'" + word + "' is not a small number");
        }
        return Integer.parseInt(word);
    }

    /** Checks the number of words against a form, and returns the first argument if there is one. */
    private static String expect(List<String> words, String form) {
        if (words.size() != form.split(" ", -1).length) {
            throw new IllegalArgumentException("expected '" + form + "'");
        }
        return words.size() > 1 ? words.get(1) : "";
    }
}
