package dev.unknot.rc.view;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One call of a view: a mutator, the container, and a scope for all that the call comes to own. */
final class Visit implements AutoCloseable {
    final Mutator m;
    final @Borrowed long container;

    private final Scope scope;

    Visit(Mutator m, Handle handle) {
        this.m = m;
        scope = m.scope();
        container = scope.own(handle.get(m));
    }

    @Borrowed(from = "this")
    long own(@Stolen long ref) {
        return scope.own(ref);
    }

    <T> @Borrowed(from = "this") long encode(Codec<T> codec, T value) {
        return own(codec.encode(m, Objects.requireNonNull(value, "Containers hold no null")));
    }

    /** Null for an object that the container cannot hold. */
    <T> @Borrowed(from = "this") long encodeQuery(Codec<T> codec, @Nullable Object value) {
        return value != null && codec.type().isInstance(value)
                ? encode(codec, codec.type().cast(value))
                : Refs.NULL;
    }

    <T> T decode(Codec<T> codec, @Stolen long ref) {
        return codec.decode(m, own(ref));
    }

    <T> @Nullable T decodeIfAny(Codec<T> codec, @Stolen long ref) {
        return ref == Refs.NULL ? null : decode(codec, ref);
    }

    @Override
    public void close() {
        scope.close();
    }
}
