package dev.unknot.rc;

import dev.unknot.rc.internal.OwningView;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/**
 * An Agrona buffer over an object's own bytes. Until it is closed it keeps the object alive, and its memory even past
 * the heap's close. Any thread may use or close it.
 *
 * <p>Closing empties the buffer. It cannot empty a second buffer that was wrapped around the first, nor an address that
 * was read from it: stop using those first, for the memory goes to other objects.
 */
public sealed interface BytesView extends AutoCloseable permits OwningView {
    /** {@return the bytes, for reading; with a capacity of zero once the view is closed} */
    DirectBuffer buffer();

    /**
     * Gives the same buffer for writing.
     *
     * @return the bytes; with a capacity of zero once the view is closed
     * @throws IllegalStateException unless the object is a byte array
     */
    MutableDirectBuffer mutableBuffer();

    /** Empties the buffer and releases the object. Closing twice does nothing. */
    @Override
    void close();
}
