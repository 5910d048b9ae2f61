package dev.unknot.rc.view;

import dev.unknot.rc.Cursor;
import dev.unknot.rc.internal.ListOps;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.RandomAccess;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/** See {@link Views}. */
final class ListView<E> extends AbstractList<E> implements RandomAccess {
    private final Subject list;
    private final Codec<E> codec;

    ListView(Subject list, Codec<E> codec) {
        this.list = list;
        this.codec = codec;
    }

    @Override
    public int size() {
        return list.size();
    }

    @Override
    public E get(int index) {
        try (Visit v = list.visit()) {
            return v.decode(codec, v.m.lists().get(v.container, index));
        }
    }

    @Override
    public int indexOf(@Nullable Object element) {
        int index = 0;
        // By Java's equality, which need not be the heap's.
        for (E found : this) {
            if (found.equals(element)) {
                return index;
            }
            index++;
        }
        return -1;
    }

    @Override
    public int lastIndexOf(@Nullable Object element) {
        return new ArrayList<>(this).lastIndexOf(element);
    }

    @Override
    public E set(int index, E element) {
        try (Visit v = list.visit()) {
            return v.decode(codec, v.m.lists().swap(v.container, index, v.encode(codec, element)));
        }
    }

    @Override
    public boolean add(E element) {
        try (Visit v = list.visit()) {
            v.m.lists().append(v.container, v.encode(codec, element));
            return true;
        }
    }

    @Override
    public void add(int index, E element) {
        try (Visit v = list.visit()) {
            v.m.lists().insert(v.container, index, v.encode(codec, element));
        }
    }

    /** From a copy, which ends even if the source is this list, and refuses a null before adding anything. */
    @Override
    public boolean addAll(Collection<? extends E> elements) {
        return super.addAll(List.copyOf(elements));
    }

    @Override
    public boolean addAll(int index, Collection<? extends E> elements) {
        return super.addAll(index, List.copyOf(elements));
    }

    @Override
    public E remove(int index) {
        try (Visit v = list.visit()) {
            return v.decode(codec, v.m.lists().pop(v.container, index));
        }
    }

    /** Finds the element by Java's equality, then removes it by reference, which is atomic. */
    @Override
    public boolean remove(@Nullable Object element) {
        try (Visit v = list.visit()) {
            while (true) {
                try (Cursor cursor = v.m.lists().cursor(v.container)) {
                    do {
                        if (!cursor.next()) {
                            return false;
                        }
                    } while (!codec.decode(v.m, cursor.value()).equals(element));
                    if (((ListOps) v.m.lists()).remove(v.container, cursor.value(), true)) {
                        return true;
                    }
                }
            }
        }
    }

    @Override
    public void clear() {
        list.clear();
    }

    @Override
    public Iterator<E> iterator() {
        return new Elements<>(list, (m, index, element) -> codec.decode(m, element), (element, index) -> remove(index));
    }

    @Override
    public Spliterator<E> spliterator() {
        return Elements.spliterator(iterator(), 0);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other == this || (other instanceof List<?> that && new ArrayList<>(this).equals(new ArrayList<>(that)));
    }

    @Override
    public int hashCode() {
        return super.hashCode();
    }

    @Override
    protected void removeRange(int from, int to) {
        try (Visit v = list.visit()) {
            v.m.lists().removeRange(v.container, from, to);
        }
    }
}
