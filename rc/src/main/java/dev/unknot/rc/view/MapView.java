package dev.unknot.rc.view;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Iterator;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** See {@link Views}. */
final class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
    private final Subject dict;
    private final Codec<K> keys;
    private final Codec<V> values;

    MapView(Subject dict, Codec<K> keys, Codec<V> values) {
        this.dict = dict;
        this.keys = keys;
        this.values = values;
    }

    @Override
    public int size() {
        return dict.size();
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        try (Visit v = dict.visit()) {
            long ref = v.encodeQuery(keys, key);
            return ref != Refs.NULL && v.m.dicts().contains(v.container, ref);
        }
    }

    @Override
    public @Nullable V get(@Nullable Object key) {
        try (Visit v = dict.visit()) {
            long ref = v.encodeQuery(keys, key);
            return ref == Refs.NULL ? null : v.decodeIfAny(values, v.m.dicts().get(v.container, ref));
        }
    }

    @Override
    public @Nullable V put(K key, V value) {
        try (Visit v = dict.visit()) {
            return v.decodeIfAny(values, v.m.dicts().swap(v.container, v.encode(keys, key), v.encode(values, value)));
        }
    }

    @Override
    public @Nullable V putIfAbsent(K key, V value) {
        try (Visit v = dict.visit()) {
            return v.decodeIfAny(
                    values, v.m.dicts().putIfAbsent(v.container, v.encode(keys, key), v.encode(values, value)));
        }
    }

    @Override
    public @Nullable V replace(K key, V value) {
        try (Visit v = dict.visit()) {
            return v.decodeIfAny(
                    values, v.m.dicts().replace(v.container, v.encode(keys, key), v.encode(values, value)));
        }
    }

    @Override
    public boolean replace(K key, V expected, V value) {
        try (Visit v = dict.visit()) {
            return swapIfEqual(v, v.encode(keys, key), expected, v.encode(values, value));
        }
    }

    @Override
    public @Nullable V remove(@Nullable Object key) {
        try (Visit v = dict.visit()) {
            long ref = v.encodeQuery(keys, key);
            return ref == Refs.NULL ? null : v.decodeIfAny(values, v.m.dicts().pop(v.container, ref));
        }
    }

    @Override
    public boolean remove(@Nullable Object key, @Nullable Object expected) {
        try (Visit v = dict.visit()) {
            long ref = v.encodeQuery(keys, key);
            return ref != Refs.NULL && swapIfEqual(v, ref, expected, Refs.NULL);
        }
    }

    @Override
    public @Nullable V compute(K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
        try (Visit v = dict.visit()) {
            long ref = v.encode(keys, key);
            while (true) {
                long present = v.own(v.m.dicts().get(v.container, ref));
                V result = function.apply(key, present == Refs.NULL ? null : values.decode(v.m, present));
                // By reference: the interface's own loops would never end for values that equal only themselves.
                if (v.m.dicts()
                        .compareAndSet(
                                v.container, ref, present, result == null ? Refs.NULL : v.encode(values, result))) {
                    return result;
                }
            }
        }
    }

    @Override
    public @Nullable V computeIfPresent(K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
        Objects.requireNonNull(function, "function");
        return containsKey(key) ? compute(key, (same, old) -> old == null ? null : function.apply(same, old)) : null;
    }

    @Override
    public @Nullable V merge(K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
        Objects.requireNonNull(value, "value");
        Objects.requireNonNull(function, "function");
        return compute(key, (same, old) -> old == null ? value : function.apply(old, value));
    }

    @Override
    public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
        Objects.requireNonNull(function, "function");
        for (K key : keySet()) {
            computeIfPresent(
                    key, (same, old) -> Objects.requireNonNull(function.apply(same, old), "Containers hold no null"));
        }
    }

    @Override
    public void clear() {
        dict.clear();
    }

    @Override
    public Set<K> keySet() {
        return new KeySet();
    }

    @Override
    public Collection<V> values() {
        return new ValueCollection();
    }

    @Override
    public Set<Entry<K, V>> entrySet() {
        return new EntrySet();
    }

    /** Compares by Java's equality, then swaps only if the very reference that was compared is still there. */
    private boolean swapIfEqual(Visit v, @Borrowed long key, @Nullable Object expected, @Borrowed long value) {
        while (true) {
            long present = v.own(v.m.dicts().get(v.container, key));
            if (present == Refs.NULL || !values.decode(v.m, present).equals(expected)) {
                return false;
            }
            if (v.m.dicts().compareAndSet(v.container, key, present, value)) {
                return true;
            }
        }
    }

    private final class KeySet extends OrderedSet<K> {
        KeySet() {
            super(dict);
        }

        @Override
        public boolean contains(@Nullable Object key) {
            return containsKey(key);
        }

        @Override
        public boolean remove(@Nullable Object key) {
            return MapView.this.remove(key) != null;
        }

        @Override
        public Iterator<K> iterator() {
            return new Elements<>(dict, (m, key, value) -> keys.decode(m, key), (key, place) -> remove(key));
        }
    }

    private final class ValueCollection extends AbstractCollection<V> {
        @Override
        public int size() {
            return dict.size();
        }

        @Override
        public void clear() {
            dict.clear();
        }

        @Override
        public Iterator<V> iterator() {
            return MapView.super.values().iterator();
        }

        @Override
        public Spliterator<V> spliterator() {
            return Elements.spliterator(iterator(), 0);
        }
    }

    private final class EntrySet extends OrderedSet<Entry<K, V>> {
        EntrySet() {
            super(dict);
        }

        @Override
        public boolean contains(@Nullable Object other) {
            return other instanceof Entry<?, ?> entry
                    && entry.getValue() != null
                    && entry.getValue().equals(get(entry.getKey()));
        }

        @Override
        public boolean remove(@Nullable Object other) {
            return other instanceof Entry<?, ?> entry && MapView.this.remove(entry.getKey(), entry.getValue());
        }

        @Override
        public Iterator<Entry<K, V>> iterator() {
            return new Elements<>(
                    dict,
                    (m, key, value) -> new WriteThrough(keys.decode(m, key), values.decode(m, value)),
                    (entry, place) -> MapView.this.remove(entry.getKey()));
        }
    }

    @SuppressWarnings("serial")
    private final class WriteThrough extends SimpleEntry<K, V> {
        WriteThrough(K key, V value) {
            super(key, value);
        }

        @Override
        public V setValue(V value) {
            put(getKey(), value);
            return super.setValue(value);
        }
    }
}
