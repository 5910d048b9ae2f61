package dev.unknot.weak.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import dev.unknot.rc.Cursor;
import dev.unknot.rc.Dicts;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.weak.WeakCollections;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Weak collections. Each is a dict whose values are entries: weak references that know their collection but have no
 * count on it. An object that is held weakly as a key is stood for by an immediate made of its reference.
 */
public final class WeakTables implements WeakCollections {
    private final WeakOps weakRefs;
    private final Types types;
    private final Map<ContainerLayout.Kind, ContainerType> declared = new ConcurrentHashMap<>();

    public WeakTables(WeakOps weakRefs, Types types) {
        this.weakRefs = weakRefs;
        this.types = types;
    }

    @Override
    public @Owned long newSet(Mutator mutator) {
        return create(mutator, "WeakSet", ContainerLayout.Kind.WEAK_SET);
    }

    @Override
    public @Owned long newValueMap(Mutator mutator) {
        return create(mutator, "WeakValueMap", ContainerLayout.Kind.WEAK_VALUE_MAP);
    }

    @Override
    public @Owned long newKeyMap(Mutator mutator) {
        return create(mutator, "WeakKeyMap", ContainerLayout.Kind.WEAK_KEY_MAP);
    }

    @Override
    public int size(Mutator mutator, @Borrowed long collection) {
        return entriesOf(weakRefs.own(mutator), collection).size(collection);
    }

    @Override
    public void clear(Mutator mutator, @Borrowed long collection) {
        entriesOf(weakRefs.own(mutator), collection).clear(collection);
    }

    @Override
    public boolean contains(Mutator mutator, @Borrowed long collection, @Borrowed long key) {
        try (Use use = new Use(mutator, collection)) {
            return use.lookUp(key) != Refs.NULL;
        }
    }

    @Override
    public boolean add(Mutator mutator, @Borrowed long set, @Borrowed long member) {
        try (Use use = new Use(mutator, set).asSet()) {
            return use.putIfAbsent(member, member) == Refs.NULL;
        }
    }

    @Override
    public @Owned long get(Mutator mutator, @Borrowed long map, @Borrowed long key) {
        try (Use use = new Use(mutator, map).asMap()) {
            return mutator.retain(use.lookUp(key));
        }
    }

    @Override
    public void put(Mutator mutator, @Borrowed long map, @Borrowed long key, @Borrowed long value) {
        try (Use use = new Use(mutator, map).asMap()) {
            use.entries.put(map, use.dictKey(key), use.newEntry(key, value));
        }
    }

    @Override
    public @Owned long getOrPut(Mutator mutator, @Borrowed long map, @Borrowed long key, @Borrowed long value) {
        try (Use use = new Use(mutator, map).asMap()) {
            long present = use.putIfAbsent(key, value);
            return mutator.retain(present != Refs.NULL ? present : value);
        }
    }

    @Override
    public @Owned long pop(Mutator mutator, @Borrowed long collection, @Borrowed long key) {
        try (Use use = new Use(mutator, collection)) {
            return mutator.retain(use.valueOf(use.scope.own(use.entries.pop(collection, use.dictKey(key)))));
        }
    }

    @Override
    public void forEach(Mutator mutator, @Borrowed long collection, Visitor visitor) {
        Objects.requireNonNull(visitor, "visitor");
        try (Cursor cursor = entriesOf(weakRefs.own(mutator), collection).cursor(collection)) {
            while (cursor.next()) {
                try (Use use = new Use(mutator, collection)) {
                    long key =
                            use.kind == ContainerLayout.Kind.WEAK_VALUE_MAP ? cursor.key() : use.follow(cursor.value());
                    long value = key == Refs.NULL ? Refs.NULL : use.valueOf(cursor.value());
                    value = value == Refs.NULL && key != Refs.NULL ? use.lookUp(key) : value;
                    if (value != Refs.NULL) {
                        visitor.visit(key, value);
                    }
                }
            }
        }
    }

    static Dicts entriesOf(BoundMutator m, @Borrowed long collection) {
        return m.table(kindOf(m, collection));
    }

    private static ContainerLayout.Kind kindOf(BoundMutator m, @Borrowed long collection) {
        ManagedType type = m.typeOf(collection);
        if (type instanceof ContainerLayout layout && layout.kind.isWeak()) {
            return layout.kind;
        }
        throw wrongType(collection, type, "a weak set or map");
    }

    private static InvalidReferenceException wrongType(@Borrowed long object, ManagedType type, String expected) {
        return new InvalidReferenceException(Refs.toString(object) + " is of type " + type + ", not " + expected);
    }

    private @Owned long create(Mutator mutator, String name, ContainerLayout.Kind kind) {
        BoundMutator m = weakRefs.own(mutator);
        if (types.countOnly && kind != ContainerLayout.Kind.WEAK_SET) {
            throw new IllegalStateException("A count-only heap has no " + name + ", for one could form a cycle");
        }
        int keys = kind == ContainerLayout.Kind.WEAK_VALUE_MAP ? Layout.ANY : Types.LONG;
        long collection =
                m.allocate(declared.computeIfAbsent(kind, k -> types.containerType(name, kind, keys, entryType(kind))));
        // An entry is evicted by whichever thread sees its target die.
        m.share(collection);
        return collection;
    }

    private static int entryType(ContainerLayout.Kind kind) {
        return kind == ContainerLayout.Kind.WEAK_KEY_MAP ? Types.EPHEMERON : Types.ENTRY;
    }

    /** One call on one collection. Its results are borrowed from its scope. */
    private final class Use implements AutoCloseable {
        final BoundMutator m;
        final @Borrowed long collection;
        final ContainerLayout.Kind kind;
        final Dicts entries;
        final Scope scope;

        Use(Mutator mutator, @Borrowed long collection) {
            m = weakRefs.own(mutator);
            this.collection = collection;
            kind = kindOf(m, collection);
            entries = m.table(kind);
            scope = m.scope();
        }

        Use asSet() {
            if (kind != ContainerLayout.Kind.WEAK_SET) {
                throw wrongType(collection, m.typeOf(collection), "a weak set");
            }
            return this;
        }

        Use asMap() {
            if (kind == ContainerLayout.Kind.WEAK_SET) {
                throw wrongType(collection, m.typeOf(collection), "a weak map");
            }
            return this;
        }

        @Borrowed(from = "key")
        long dictKey(@Borrowed long key) {
            if (kind == ContainerLayout.Kind.WEAK_VALUE_MAP) {
                return key;
            }
            // For its refusal of all but a live object.
            m.typeOf(key);
            return key | 1;
        }

        @Borrowed(from = "this")
        long entryFor(@Borrowed long key) {
            return scope.own(entries.get(collection, dictKey(key)));
        }

        @Borrowed(from = "this")
        long follow(@Borrowed long entry) {
            return scope.own(weakRefs.follow(m, entry));
        }

        /** An entry that is found cleared may just have been replaced, and then the key was never absent. */
        @Borrowed(from = "this")
        long lookUp(@Borrowed long key) {
            for (long cleared = Refs.NULL; ; ) {
                long entry = entryFor(key);
                long value = valueOf(entry);
                if (value != Refs.NULL || entry == Refs.NULL || entry == cleared) {
                    return value;
                }
                cleared = entry;
            }
        }

        /** Null for a null or cleared entry. */
        @Borrowed(from = "this")
        long valueOf(@Borrowed long entry) {
            if (entry == Refs.NULL) {
                return Refs.NULL;
            }
            return kind == ContainerLayout.Kind.WEAK_KEY_MAP ? scope.own(contextOf(entry)) : follow(entry);
        }

        @Borrowed(from = "this")
        long newEntry(@Borrowed long key, @Borrowed long value) {
            if (key == Refs.NULL || value == Refs.NULL) {
                throw new InvalidReferenceException("Containers hold objects and immediates, not null");
            }
            if (kind == ContainerLayout.Kind.WEAK_VALUE_MAP) {
                return scope.own(weakRefs.make(m, Types.ENTRY, value, null, key, collection, Refs.NULL));
            }
            long context = kind == ContainerLayout.Kind.WEAK_SET ? Refs.NULL : value;
            return scope.own(weakRefs.make(m, entryType(kind), key, null, context, collection, dictKey(key)));
        }

        /** Returns the live value that was there, or null once the new one is. A cleared entry counts as none. */
        @Borrowed(from = "this")
        long putIfAbsent(@Borrowed long key, @Borrowed long value) {
            for (long fresh = Refs.NULL; ; ) {
                long old = entryFor(key);
                long present = valueOf(old);
                if (present != Refs.NULL) {
                    return present;
                }
                fresh = fresh != Refs.NULL ? fresh : newEntry(key, value);
                if (entries.compareAndSet(collection, dictKey(key), old, fresh)) {
                    return Refs.NULL;
                }
            }
        }

        @Override
        public void close() {
            scope.close();
        }

        private @Owned long contextOf(@Borrowed long entry) {
            m.enter();
            try {
                return m.loadAndRetain(entry, m.locate(entry) + Weak.CONTEXT);
            } finally {
                m.leave();
            }
        }
    }
}
