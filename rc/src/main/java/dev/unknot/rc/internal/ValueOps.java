package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.ArrayLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.BytesView;
import dev.unknot.rc.Values;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.agrona.BufferUtil;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Making and reading values. A read checks the stamp again before it trusts a length, or returns what it found. */
public final class ValueOps implements Values {
    /** Bytes to copy before a waiting pause is let in. */
    private static final int CHUNK = 1 << 16;

    private static final long ARRAY_BASE = BufferUtil.ARRAY_BASE_OFFSET;

    private final BoundMutator m;

    /** The types that a call accepts. */
    private enum Accepts {
        LONG("a long", 1 << Types.LONG),
        DOUBLE("a double", 1 << Types.DOUBLE),
        STRING("a string", 1 << Types.STRING),
        TUPLE("a tuple", 1 << Types.TUPLE),
        BYTE_ARRAY("a byte array", 1 << Types.BYTE_ARRAY),
        BYTES("a string, bytes or a byte array", 1 << Types.STRING | 1 << Types.BYTES | 1 << Types.BYTE_ARRAY),
        SIZED("a string, bytes, a byte array or a tuple", BYTES.types | 1 << Types.TUPLE);

        final String words;
        final int types;

        Accepts(String words, int types) {
            this.words = words;
            this.types = types;
        }
    }

    ValueOps(BoundMutator m) {
        this.m = m;
    }

    @Override
    public @Owned long newLong(long value) {
        return m.allocateValue(Types.LONG, Sized.CONTENTS, value);
    }

    @Override
    public @Owned long newDouble(double value) {
        return m.allocateValue(Types.DOUBLE, Sized.CONTENTS, Double.doubleToRawLongBits(value));
    }

    @Override
    public @Owned long newString(String text) {
        requireWellFormed(Objects.requireNonNull(text, "text"));
        byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
        return newFilled(Types.STRING, utf8, ARRAY_BASE, utf8.length);
    }

    @Override
    public @Owned long newBytes(byte[] source) {
        return newFilled(Types.BYTES, source, ARRAY_BASE, source.length);
    }

    @Override
    public @Owned long newBytes(DirectBuffer source, int index, int length) {
        Objects.checkFromIndexSize(index, length, source.capacity());
        try {
            return newFilled(Types.BYTES, source.byteArray(), source.addressOffset() + index, length);
        } finally {
            Reference.reachabilityFence(source);
        }
    }

    @Override
    public @Owned long newByteArray(int length) {
        return newZeroed(Types.BYTE_ARRAY, length);
    }

    @Override
    public @Owned long newTuple(@Borrowed long... elements) {
        long tuple = m.allocateTuple(ArrayLayout.requireLength(elements.length));
        m.enter();
        int filled = 0;
        try {
            long address = m.find(tuple);
            Memory.putLong(address + Header.META, Header.withType(Memory.getLong(address + Header.META), Types.TUPLE));
            for (; filled < elements.length; filled++) {
                Memory.putLong(Sized.element(address, filled), m.addCount(elements[filled]));
            }
            return tuple;
        } finally {
            if (filled < elements.length) {
                m.discard(tuple);
            }
            m.leave();
        }
    }

    @Override
    public long longValue(@Borrowed long number) {
        return Refs.isImmediate(number) ? Refs.immediateValue(number) : wordOf(number, Accepts.LONG);
    }

    @Override
    public double doubleValue(@Borrowed long number) {
        return Double.longBitsToDouble(wordOf(number, Accepts.DOUBLE));
    }

    @Override
    public String stringValue(@Borrowed long string) {
        return new String(contents(string, Accepts.STRING), StandardCharsets.UTF_8);
    }

    @Override
    public byte[] bytesValue(@Borrowed long bytes) {
        return contents(bytes, Accepts.BYTES);
    }

    @Override
    public int length(@Borrowed long value) {
        return Sized.lengthIn(wordOf(value, Accepts.SIZED));
    }

    @Override
    public @Borrowed(from = "tuple") long peek(@Borrowed long tuple, int index) {
        m.enter();
        try {
            long address = m.locate(tuple);
            Objects.checkIndex(index, Sized.lengthIn(read(tuple, address, Accepts.TUPLE)));
            return confirm(tuple, address, Memory.getLong(Sized.element(address, index)));
        } finally {
            m.leave();
        }
    }

    @Override
    public @Owned long get(@Borrowed long tuple, int index) {
        return m.retain(peek(tuple, index));
    }

    @Override
    public void copyTo(@Borrowed long bytes, int offset, MutableDirectBuffer target, int index, int length) {
        Objects.checkFromIndexSize(offset, length, Sized.lengthIn(wordOf(bytes, Accepts.BYTES)));
        Objects.checkFromIndexSize(index, length, target.isExpandable() ? Integer.MAX_VALUE : target.capacity());
        target.checkLimit(index + length);
        try {
            copy(bytes, Accepts.BYTES, offset, false, target.byteArray(), target.addressOffset() + index, length);
        } finally {
            Reference.reachabilityFence(target);
        }
    }

    @Override
    public void copyFrom(@Borrowed long byteArray, int offset, DirectBuffer source, int index, int length) {
        Objects.checkFromIndexSize(index, length, source.capacity());
        try {
            copy(
                    byteArray,
                    Accepts.BYTE_ARRAY,
                    offset,
                    true,
                    source.byteArray(),
                    source.addressOffset() + index,
                    length);
        } finally {
            Reference.reachabilityFence(source);
        }
    }

    @Override
    public BytesView view(@Borrowed long bytes) {
        UnsafeBuffer buffer;
        boolean writable;
        m.enter();
        try {
            long address = m.locate(bytes);
            int length = Sized.lengthIn(read(bytes, address, Accepts.BYTES));
            ByteBuffer segment = m.segment(bytes);
            m.space.segments.expose(segment);
            buffer = new UnsafeBuffer(segment, Memory.index(segment, address + Sized.CONTENTS), length);
            writable = m.layoutAt(address).id == Types.BYTE_ARRAY;
        } finally {
            m.leave();
        }
        return new OwningView(m.handle(m.retain(bytes)), buffer, writable);
    }

    @Override
    public @Owned long intern(String text) {
        long string = newString(text);
        try {
            return intern(string);
        } finally {
            m.discard(string);
        }
    }

    @Override
    public @Owned long intern(@Borrowed long string) {
        m.enter();
        try {
            read(string, m.locate(string), Accepts.STRING);
            return m.commons.interner.intern(m, string);
        } finally {
            m.leave();
        }
    }

    @Override
    public boolean equal(@Borrowed long a, @Borrowed long b) {
        m.enter();
        try {
            return m.keys().same(m.requireUsable(a), m.requireUsable(b));
        } finally {
            m.leave();
        }
    }

    @Override
    public int hash(@Borrowed long ref) {
        m.enter();
        try {
            return m.keys().hash(ref);
        } finally {
            m.leave();
        }
    }

    private @Owned long newZeroed(int type, int length) {
        if (length < 0 || length > MAX_BYTES) {
            throw new IllegalArgumentException("A length in bytes must be from 0 to " + MAX_BYTES + ", not " + length);
        }
        return m.allocateValue(type, (long) Sized.CONTENTS + length, Sized.word(length, 0));
    }

    private @Owned long newFilled(int type, byte @Nullable [] array, long from, int length) {
        long object = newZeroed(type, length);
        copy(object, Accepts.BYTES, 0, true, array, from, length);
        return object;
    }

    private byte[] contents(@Borrowed long object, Accepts accepts) {
        byte[] bytes = new byte[Sized.lengthIn(wordOf(object, accepts))];
        copy(object, accepts, 0, false, bytes, ARRAY_BASE, bytes.length);
        return bytes;
    }

    /** The other side is an array and an offset in it, or null and an address. */
    private void copy(
            @Borrowed long object,
            Accepts accepts,
            int offset,
            boolean inwards,
            byte @Nullable [] array,
            long other,
            int length) {
        long done = 0;
        do {
            m.enter();
            try {
                long address = m.locate(object);
                Objects.checkFromIndexSize(offset, length, Sized.lengthIn(read(object, address, accepts)));
                long own = address + Sized.CONTENTS + offset;
                long chunk = Math.min(CHUNK, length - done);
                // A view of this very object may overlap, and then the order of the chunks matters.
                long at = array == null && (inwards ? own > other : other > own) ? length - done - chunk : done;
                if (inwards) {
                    Memory.copy(array, other + at, null, own + at, chunk);
                } else {
                    Memory.copy(null, own + at, array, other + at, chunk);
                }
                done += confirm(object, address, chunk);
            } finally {
                m.leave();
            }
        } while (done < length);
    }

    private long wordOf(@Borrowed long value, Accepts accepts) {
        m.enter();
        try {
            return read(value, m.locate(value), accepts);
        } finally {
            m.leave();
        }
    }

    /** The first word after the header. */
    private long read(@Borrowed long value, long address, Accepts accepts) {
        int type = Header.type(Memory.getLong(address + Header.META));
        if (type >= Types.STORE || (accepts.types >>> type & 1) == 0) {
            throw m.wrongType(value, "not " + accepts.words);
        }
        return confirm(value, address, Memory.getLong(address + Sized.WORD));
    }

    private long confirm(@Borrowed long value, long address, long result) {
        if (!Access.isStillLive(address, value)) {
            throw m.unusable(value);
        }
        return result;
    }

    /** Java's encoder would put a question mark in a lone surrogate's place. */
    private static void requireWellFormed(String text) {
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
                throw new IllegalArgumentException("UTF-8 cannot hold the unpaired surrogate at index " + i);
            }
            i += Character.charCount(point);
        }
    }
}
