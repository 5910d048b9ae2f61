package dev.unknot.rc.view;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Values;
import java.util.function.ToLongBiFunction;

/** The codec of a built-in type. */
record ValueCodec<T>(Class<T> type, ToLongBiFunction<Values, T> encoder, Decoder<T> decoder) implements Codec<T> {
    /** One of the readers in {@link Values}. */
    interface Decoder<T> {
        T decode(Values values, @Borrowed long ref);
    }

    @Override
    public @Owned long encode(Mutator mutator, T value) {
        return encoder.applyAsLong(mutator.values(), value);
    }

    @Override
    public T decode(Mutator mutator, @Borrowed long ref) {
        return decoder.decode(mutator.values(), ref);
    }
}
