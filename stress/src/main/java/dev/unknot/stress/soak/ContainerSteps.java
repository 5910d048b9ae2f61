package dev.unknot.stress.soak;

import dev.unknot.Heap;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Containers;
import dev.unknot.rc.Cursor;
import dev.unknot.rc.Dicts;
import dev.unknot.rc.Lists;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.rc.Sets;
import dev.unknot.rc.Values;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;

/**
 * The soak's values and containers. Strings and tuples carry their own proof; containers are known by their contents.
 */
final class ContainerSteps {
    private static final int MAX_SIZE = 40;

    private final ContainerType list;
    private final ContainerType dict;
    private final ContainerType set;

    ContainerSteps(Heap heap) {
        list = heap.listType("List");
        dict = heap.dictType("Dict");
        set = heap.setType("Set");
    }

    @Owned
    long create(Mutator m, SplittableRandom random, @Borrowed long part) {
        return switch (random.nextInt(6)) {
            case 0, 1 -> m.allocate(list);
            case 2 -> m.allocate(dict);
            case 3 -> m.allocate(set);
            case 4 -> m.values().newTuple(part, part | 1);
            default -> string(m, random);
        };
    }

    boolean isContainer(Mutator m, @Borrowed long ref) {
        return Refs.isObject(ref) && m.typeOf(ref) instanceof ContainerType;
    }

    void check(Mutator m, @Borrowed long object, ValueType type) {
        Values values = m.values();
        boolean whole = type == ValueType.TUPLE
                ? values.peek(object, 1) == (values.peek(object, 0) | 1)
                : values.stringValue(object).matches("(\\d+)=\\1");
        Shapes.require(whole, object, "has lost its contents");
    }

    /** Does one random thing to a container, and returns a reference that came out of it, or null. */
    @Owned
    long step(Mutator m, SplittableRandom random, @Borrowed long container, @Borrowed long given) {
        long value = given == Refs.NULL ? Refs.immediate(0) : given;
        ManagedType type = m.typeOf(container);
        Containers kind = kindOf(m, type);
        if (kind.size(container) > MAX_SIZE || random.nextInt(100) == 0) {
            kind.clear(container);
            return Refs.NULL;
        }
        if (random.nextInt(10) == 0) {
            return anyElement(m, kind, container, random.nextInt(8));
        }
        if (isContainer(m, value) && m.typeOf(value).equals(type) && random.nextBoolean()) {
            addAll(m, type, container, value);
            return Refs.NULL;
        }
        if (type.equals(list)) {
            return stepList(m.lists(), random, container, value);
        }
        try (Scope scope = m.scope()) {
            long key = switch (random.nextInt(4)) {
                case 0 -> value;
                case 1 -> scope.own(string(m, random));
                default -> Refs.immediate(random.nextInt(8));
            };
            return type.equals(dict)
                    ? stepDict(m.dicts(), random, container, key, value)
                    : stepSet(m.sets(), random, container, key);
        }
    }

    /** While no thread writes: each reference that a container owns a count on. */
    void forEachEdge(Mutator m, @Borrowed long container, LongConsumer edges) {
        ManagedType type = m.typeOf(container);
        Containers kind = kindOf(m, type);
        int size = 0;
        try (Cursor cursor = kind.cursor(container)) {
            for (; cursor.next(); size++) {
                edges.accept(cursor.value());
                if (type.equals(dict)) {
                    edges.accept(cursor.key());
                    Shapes.require(m.dicts().contains(container, cursor.key()), container, "has lost a key");
                }
            }
        }
        Shapes.require(size == kind.size(container), container, "has the wrong size");
    }

    private Containers kindOf(Mutator m, ManagedType type) {
        return type.equals(list) ? m.lists() : type.equals(dict) ? m.dicts() : m.sets();
    }

    private void addAll(Mutator m, ManagedType type, @Borrowed long container, @Borrowed long source) {
        if (type.equals(list)) {
            m.lists().extend(container, source);
        } else if (type.equals(dict)) {
            m.dicts().putAll(container, source);
        } else {
            m.sets().addAll(container, source);
        }
    }

    private static @Owned long anyElement(Mutator m, Containers kind, @Borrowed long container, int skip) {
        try (Cursor cursor = kind.cursor(container)) {
            for (int i = 0; cursor.next(); i++) {
                if (i == skip) {
                    return m.retain(cursor.value());
                }
            }
            return Refs.NULL;
        }
    }

    private static @Owned long stepList(
            Lists lists, SplittableRandom random, @Borrowed long list, @Borrowed long value) {
        int index = random.nextInt(lists.size(list) + 1);
        try {
            switch (random.nextInt(12)) {
                case 0 -> {
                    return lists.pop(list);
                }
                case 1 -> {
                    return lists.pop(list, index);
                }
                case 2 -> {
                    return lists.swap(list, index, value);
                }
                case 3, 4 -> {
                    return lists.get(list, index);
                }
                case 5 -> lists.insert(list, index, value);
                case 6 -> lists.remove(list, value);
                case 7 -> lists.indexOf(list, value);
                default -> lists.append(list, value);
            }
            return Refs.NULL;
        } catch (IndexOutOfBoundsException shrunk) {
            return Refs.NULL;
        }
    }

    private static @Owned long stepDict(
            Dicts dicts, SplittableRandom random, @Borrowed long dict, @Borrowed long key, @Borrowed long value) {
        return switch (random.nextInt(6)) {
            case 0 -> dicts.swap(dict, key, value);
            case 1 -> dicts.putIfAbsent(dict, key, value);
            case 2 -> dicts.replace(dict, key, value);
            case 3 -> dicts.pop(dict, key);
            default -> dicts.get(dict, key);
        };
    }

    private static @Owned long stepSet(Sets sets, SplittableRandom random, @Borrowed long set, @Borrowed long member) {
        switch (random.nextInt(5)) {
            case 0 -> {
                return sets.pop(set);
            }
            case 1 -> sets.remove(set, member);
            case 2 -> sets.contains(set, member);
            default -> sets.add(set, member);
        }
        return Refs.NULL;
    }

    private static @Owned long string(Mutator m, SplittableRandom random) {
        int number = random.nextInt(20) * 1001;
        try (Scope scope = m.scope()) {
            long string = scope.own(m.values().newString(number + "=" + number));
            return random.nextBoolean() ? m.values().intern(string) : m.retain(string);
        }
    }
}
