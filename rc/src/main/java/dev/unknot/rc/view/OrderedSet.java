package dev.unknot.rc.view;

import java.util.AbstractSet;
import java.util.Spliterator;

/** A set with one member for each entry of a dict or set. */
abstract class OrderedSet<E> extends AbstractSet<E> {
    final Subject subject;

    OrderedSet(Subject subject) {
        this.subject = subject;
    }

    @Override
    public final int size() {
        return subject.size();
    }

    @Override
    public final void clear() {
        subject.clear();
    }

    @Override
    public final Spliterator<E> spliterator() {
        return Elements.spliterator(iterator(), Spliterator.DISTINCT);
    }
}
