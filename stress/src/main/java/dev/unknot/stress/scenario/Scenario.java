package dev.unknot.stress.scenario;

import dev.unknot.Heap;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Containers;
import dev.unknot.rc.Mutator;
import java.util.ArrayList;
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

    private final List<Throwable> errors = new ArrayList<>();
    private final Heap heap = Heap.builder().errorHandler(errors::add).build();
    private final Mutator m;
    private final ObjectType leaf = heap.type("leaf").weaklyReferenceable().build();
    private final ObjectType node = heap.type("node")
            .ref("0")
            .ref("1")
            .ref("2")
            .ref("3")
            .weaklyReferenceable()
            .build();

    private final ContainerType list = heap.listType("list");
    private final ContainerType dict = heap.dictType("dict");
    /** Every object not yet seen freed. */
    private final Map<Long, String> names = new HashMap<>();
    /** The objects that the program owns one count on. */
    private final Map<String, Long> held = new HashMap<>();

    /** Made once each and kept, so that they are never among the freed. */
    private final Map<String, Long> keys = new HashMap<>();

    // Those of the present command.
    private final List<String> finalized = new ArrayList<>();
    private final List<String> called = new ArrayList<>();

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
        if (!errors.isEmpty()) {
            throw new IllegalStateException("A finalizer or callback failed", errors.get(0));
        }
        report(outcome, "finalized", finalized);
        report(outcome, "called", called);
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
            case "new" -> create(words);
            case "weak" -> createWeak(words);
            case "deref" -> {
                return hold(heap.weakRefs().follow(m, object(expect(words, "deref W"))));
            }
            case "garbage" -> {
                expect(words, "garbage");
                return listed(heap.gc().garbage());
            }
            case "set" -> m.set(object(expect(words, "set X N Y")), field(words.get(2)), valueOf(words.get(3)));
            case "get" -> {
                return hold(m.get(object(expect(words, "get X N")), field(words.get(2))));
            }
            case "drop" -> {
                long object = object(expect(words, "drop X"));
                held.remove(words.get(1));
                m.release(object);
            }
            case "count" -> {
                return Long.toString(m.count(object(expect(words, "count X"))));
            }
            case "collect" -> {
                return Long.toString(heap.gc().collect(number(expect(words, "collect G"))));
            }
            case "objects" -> {
                return listed(heap.gc().objects(number(expect(words, "objects G"))));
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

    private void create(List<String> words) {
        String name = claim(
                expect(words, words.size() > 3 ? "new X KIND fin|resurrect|legacy" : "new X node|leaf|list|dict"));
        long object = switch (words.get(2)) {
            case "node" -> m.allocate(node);
            case "leaf" -> m.allocate(leaf);
            case "list" -> m.allocate(list);
            case "dict" -> m.allocate(dict);
            default -> throw new IllegalArgumentException("unknown kind '" + words.get(2) + "'");
        };
        names.put(object, name);
        held.put(name, object);
        if (words.size() > 3) {
            addFinalizer(object, name, words.get(3));
        }
    }

    private void addFinalizer(@Borrowed long object, String name, String kind) {
        if (!List.of("fin", "resurrect", "legacy").contains(kind)) {
            throw new IllegalArgumentException("unknown finalizer '" + kind + "'");
        }
        heap.finalization()
                .register(
                        m,
                        object,
                        kind.equals("legacy") ? Finalizer.Kind.LEGACY : Finalizer.Kind.STANDARD,
                        (mutator, self) -> {
                            finalized.add(name);
                            if (kind.equals("resurrect")) {
                                hold(m.retain(self));
                            }
                        });
    }

    private void createWeak(List<String> words) {
        boolean callback = words.get(words.size() - 1).equals("callback") && words.size() > 3;
        String name = claim(expect(words, callback ? "weak W X callback" : "weak W X"));
        long target = object(words.get(2));
        long weak = callback
                ? heap.weakRefs().newRef(m, target, (mutator, self, context) -> called.add(name), Refs.NULL)
                : heap.weakRefs().newRef(m, target);
        if (names.containsKey(weak)) {
            m.release(weak);
            throw new IllegalArgumentException(
                    "weak references without a callback are shared, and this is " + names.get(weak));
        }
        names.put(weak, name);
        held.put(name, weak);
    }

    private String claim(String name) {
        if (name.equals(NOTHING) || !used.add(name)) {
            throw new IllegalArgumentException("the name '" + name + "' is taken");
        }
        return name;
    }

    private String listed(@Stolen long[] objects) {
        Arrays.stream(objects).forEach(m::release);
        return objects.length == 0 ? NOTHING : sortedNames(objects);
    }

    private static void report(StringJoiner outcome, String what, List<String> names) {
        if (!names.isEmpty()) {
            outcome.add(what + " " + names.stream().sorted().collect(Collectors.joining(" ")));
            names.clear();
        }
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
