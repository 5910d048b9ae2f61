package dev.unknot.heap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RefsTest {
    @ParameterizedTest
    @ValueSource(longs = {0, 1, -1, Refs.MIN_IMMEDIATE, Refs.MAX_IMMEDIATE})
    void immediateCarriesItsValue(long value) {
        long ref = Refs.immediate(value);
        assertThat(Refs.immediateValue(ref)).isEqualTo(value);
        assertThat(Refs.isImmediate(ref)).isTrue();
        assertThat(Refs.isObject(ref)).isFalse();
        assertThat(Refs.toString(ref)).isEqualTo("immediate " + value);
    }

    @ParameterizedTest
    @ValueSource(longs = {Refs.MIN_IMMEDIATE - 1, Refs.MAX_IMMEDIATE + 1, Long.MIN_VALUE, Long.MAX_VALUE})
    void valueOf64BitsIsRefused(long value) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Refs.immediate(value))
                .withMessageContaining("" + value);
    }

    @Test
    void nullIsNeitherImmediateNorObject() {
        assertThat(Refs.isImmediate(Refs.NULL) || Refs.isObject(Refs.NULL)).isFalse();
        assertThatThrownBy(() -> Refs.immediateValue(Refs.NULL)).hasMessage("null is not an immediate");
    }
}
