package dev.unknot.rc.view;

import dev.unknot.heap.Refs;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** See {@link Views}. */
final class SetView<E> extends OrderedSet<E> {
    private final Codec<E> codec;

    SetView(Subject set, Codec<E> codec) {
        super(set);
        this.codec = codec;
    }

    @Override
    public boolean contains(@Nullable Object member) {
        try (Visit v = subject.visit()) {
            long ref = v.encodeQuery(codec, member);
            return ref != Refs.NULL && v.m.sets().contains(v.container, ref);
        }
    }

    @Override
    public boolean add(E member) {
        try (Visit v = subject.visit()) {
            return v.m.sets().add(v.container, v.encode(codec, member));
        }
    }

    @Override
    public boolean remove(@Nullable Object member) {
        try (Visit v = subject.visit()) {
            long ref = v.encodeQuery(codec, member);
            return ref != Refs.NULL && v.m.sets().remove(v.container, ref);
        }
    }

    @Override
    public Iterator<E> iterator() {
        return new Elements<>(subject, (m, key, value) -> codec.decode(m, key), (member, place) -> remove(member));
    }
}
