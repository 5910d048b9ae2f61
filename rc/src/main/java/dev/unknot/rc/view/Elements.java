package dev.unknot.rc.view;

import dev.unknot.heap.Borrowed;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.Walk;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import org.jspecify.annotations.Nullable;

/** A view's iterator. It decodes one element ahead, so {@code hasNext} keeps its word, and owns no count. */
final class Elements<T> implements Iterator<T> {
    private final Subject subject;
    private final Walk walk;
    private final Decoder<T> decoder;
    private final Remover<T> remover;
    private @Nullable T ahead;
    private @Nullable T last;
    /** The elements that the walk has passed, less those removed. */
    private int found;

    private int place;
    private boolean ended;

    /** Turns what a walk has found into Java's terms. */
    interface Decoder<T> {
        T decode(Mutator m, @Borrowed long key, @Borrowed long value);
    }

    /** Removes an element. Its place is the number of elements found before it and not removed. */
    interface Remover<T> {
        void remove(T element, int place);
    }

    Elements(Subject subject, Decoder<T> decoder, Remover<T> remover) {
        this.subject = subject;
        this.decoder = decoder;
        this.remover = remover;
        try (Visit v = subject.visit()) {
            walk = subject.operations(v).walk(v.container);
        }
    }

    /** Not sized, because other threads may change the size on the way. */
    static <T> Spliterator<T> spliterator(Iterator<T> elements, int more) {
        return Spliterators.spliteratorUnknownSize(
                elements, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT | more);
    }

    @Override
    public boolean hasNext() {
        if (ahead == null && !ended) {
            try (Visit v = subject.visit()) {
                ended = !subject.operations(v).advance(v.container, walk);
                found++;
                ahead = ended
                        ? null
                        : Objects.requireNonNull(
                                decoder.decode(v.m, v.own(walk.key), v.own(walk.value)), "A codec gave null");
            }
        }
        return !ended;
    }

    @Override
    public T next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        T element = Objects.requireNonNull(ahead);
        ahead = null;
        last = element;
        place = found - 1;
        return element;
    }

    @Override
    public void remove() {
        if (last == null) {
            throw new IllegalStateException("next() has given no element since the last removal");
        }
        remover.remove(last, place);
        last = null;
        found--;
        walk.stepBack();
    }
}
