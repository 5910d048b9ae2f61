package dev.unknot.rc.view;

import dev.unknot.rc.Handle;
import dev.unknot.rc.Mutator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;

/**
 * Makes Java collections that read and write off-heap containers. A view acts on what its handle holds at each call,
 * and throws {@link IllegalStateException} once that is closed. Any threads may use it at once, with no mutator.
 *
 * <p>Views hold no null. Operations on one element are atomic, and bulk ones are not. Iterators need no closing, never
 * throw {@link java.util.ConcurrentModificationException}, and see what a {@link dev.unknot.rc.Cursor} would. A list's
 * {@code listIterator} and {@code subList}, and removal through its iterator, go by index, so use those only while no
 * other thread inserts or removes.
 */
public final class Views {
    private Views() {}

    /**
     * Views a list.
     *
     * @param list holds the list
     * @param elements converts its elements
     * @param <E> their Java type
     * @return the view
     * @throws dev.unknot.heap.InvalidReferenceException if the handle holds no list
     */
    public static <E> List<E> list(Handle list, Codec<E> elements) {
        return new ListView<>(new Subject(list, Mutator::lists), Objects.requireNonNull(elements, "elements"));
    }

    /**
     * Views a dict.
     *
     * @param dict holds the dict
     * @param keys converts its keys
     * @param values converts its values
     * @param <K> the keys' Java type
     * @param <V> the values' Java type
     * @return the view, in the order of insertion
     * @throws dev.unknot.heap.InvalidReferenceException if the handle holds no dict
     */
    public static <K, V> ConcurrentMap<K, V> map(Handle dict, Codec<K> keys, Codec<V> values) {
        return new MapView<>(
                new Subject(dict, Mutator::dicts),
                Objects.requireNonNull(keys, "keys"),
                Objects.requireNonNull(values, "values"));
    }

    /**
     * Views a set.
     *
     * @param set holds the set
     * @param members converts its members
     * @param <E> their Java type
     * @return the view, in the order of insertion
     * @throws dev.unknot.heap.InvalidReferenceException if the handle holds no set
     */
    public static <E> Set<E> set(Handle set, Codec<E> members) {
        return new SetView<>(new Subject(set, Mutator::sets), Objects.requireNonNull(members, "members"));
    }
}
