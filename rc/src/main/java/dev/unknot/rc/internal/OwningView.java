package dev.unknot.rc.internal;

import dev.unknot.rc.BytesView;
import dev.unknot.rc.Handle;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicReference;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** A buffer over an object's bytes, and the count that keeps them. The buffer keeps the segment. */
public final class OwningView implements BytesView {
    private final Handle object;
    private final boolean writable;
    private final AtomicReference<@Nullable UnsafeBuffer> buffer;

    OwningView(Handle object, UnsafeBuffer buffer, boolean writable) {
        this.object = object;
        this.buffer = new AtomicReference<>(buffer);
        this.writable = writable;
    }

    @Override
    public DirectBuffer buffer() {
        return current();
    }

    @Override
    public MutableDirectBuffer mutableBuffer() {
        if (!writable) {
            throw new IllegalStateException("Strings and bytes are immutable. Only a byte array's view can write.");
        }
        return current();
    }

    @Override
    public void close() {
        UnsafeBuffer open = buffer.getAndSet(null);
        if (open != null) {
            ByteBuffer segment = open.byteBuffer();
            // Only the capacity changes, so that a read that races with this stays in mapped memory.
            if (segment != null) {
                open.wrap(segment, open.wrapAdjustment(), 0);
            }
            object.close();
        }
    }

    private UnsafeBuffer current() {
        UnsafeBuffer open = buffer.get();
        return open != null ? open : new UnsafeBuffer(new byte[0]);
    }
}
