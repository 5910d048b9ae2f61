package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.rc.BytesView;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.Random;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;

class BytesViewTest extends HeapFixture {
    @Test
    void viewIsTheObjectsOwnMemory() {
        long array = values.newByteArray(4);
        try (BytesView view = values.view(array)) {
            view.mutableBuffer().putByte(1, (byte) 7);
            values.copyFrom(array, 3, new UnsafeBuffer(new byte[] {9}), 0, 1);
            assertThat(values.bytesValue(array)).containsExactly(0, 7, 0, 9);
            assertThat(view.buffer().getByte(3)).isEqualTo((byte) 9);
            assertThatThrownBy(() -> view.buffer().getByte(4)).isInstanceOf(IndexOutOfBoundsException.class);
        }
    }

    @Test
    void copyFromAnOverlappingViewMovesTheBytesWhole() {
        byte[] expected = new byte[300_000];
        new Random(2).nextBytes(expected);
        long array = values.newByteArray(expected.length);
        values.copyFrom(array, 0, new UnsafeBuffer(expected), 0, expected.length);
        try (BytesView view = values.view(array)) {
            values.copyFrom(array, 5, view.buffer(), 0, 200_000);
            System.arraycopy(expected, 0, expected, 5, 200_000);
            values.copyTo(array, 9, view.mutableBuffer(), 0, 200_000);
            System.arraycopy(expected, 9, expected, 0, 200_000);
        }
        assertThat(values.bytesValue(array)).isEqualTo(expected);
    }

    @Test
    void viewKeepsItsObjectUntilClosedAndIsThenEmpty() throws Exception {
        use(heap.confiningMutator());
        long string = values.newString("text");
        BytesView view = values.view(string);
        DirectBuffer buffer = view.buffer();
        m.release(string);
        assertThat(buffer.getStringWithoutLengthAscii(0, 4)).isEqualTo("text");
        assertThatIllegalStateException().isThrownBy(view::mutableBuffer).withMessageContaining("immutable");

        spawn(() -> {
                    view.close();
                    return null;
                })
                .get();
        view.close();
        assertThat(live()).isZero();
        assertThat(view.buffer().capacity()).isZero();
        assertThatThrownBy(() -> buffer.getByte(0)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    /** At this size the C library unmaps what is freed, so a dangling buffer would crash. */
    @Test
    void memoryOutlivesTheHeapForTheViewAndForCopiesOfItsBuffer() {
        int length = 64 << 20;
        BytesView view = values.view(values.newByteArray(length));
        UnsafeBuffer copy = new UnsafeBuffer(view.buffer());
        view.mutableBuffer().putLong(length - 8, 42);
        closeUnverified();
        System.gc();
        assertThat(view.buffer().getLong(length - 8)).isEqualTo(42);
        view.close();
        System.gc();
        assertThat(view.buffer().capacity()).isZero();
        assertThat(copy.getLong(length - 8)).isEqualTo(42);
    }

    @Test
    void closedViewKeepsNoSegment() {
        BytesView view = values.view(values.newByteArray(1));
        WeakReference<ByteBuffer> segment = new WeakReference<>(view.buffer().byteBuffer());
        view.close();
        use(Heap.builder());
        System.gc();
        assertThat(segment.get()).isNull();
        assertThat(view.buffer().capacity()).isZero();
    }
}
