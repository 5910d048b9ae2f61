package dev.unknot.heap.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.agrona.BufferUtil;
import org.agrona.UnsafeApi;
import org.jspecify.annotations.Nullable;

/**
 * All raw access. Addresses come from {@link PageTable}, which has checked them.
 *
 * <p>Atomic updates of counts and reference slots go through a VarHandle on the segment's buffer, where the locked
 * instruction hides the handle's own checks. Loads and plain stores go through Agrona, where those checks would cost
 * several times the access. The callers name each ordered access's partner.
 */
public final class Memory {
    private static final VarHandle LONGS = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());

    static {
        // HotSpot will not inline a method whose signature names an unloaded class, and the handle calls two such
        // unless the program happens to use memory segments. Reflection loads them, which saves 3 ns an update.
        Objects.requireNonNull(Buffer.class.getDeclaredFields());
        Objects.requireNonNull(Buffer.class.getDeclaredMethods());
    }

    private Memory() {}

    /** Fails with the flag to add, rather than let Agrona's first use fail with a linkage error. */
    public static void requireAccess() {
        Module agrona = UnsafeApi.class.getModule();
        if (!Object.class.getModule().isExported("jdk.internal.misc", agrona)) {
            throw new IllegalStateException("Unknot needs this JVM flag: --add-opens java.base/jdk.internal.misc="
                    + (agrona.isNamed() ? agrona.getName() : "ALL-UNNAMED"));
        }
    }

    public static int getInt(long address) {
        return UnsafeApi.getInt(address);
    }

    public static void putInt(long address, int value) {
        UnsafeApi.putInt(address, value);
    }

    public static double getDouble(long address) {
        return UnsafeApi.getDouble(address);
    }

    public static void putDouble(long address, double value) {
        UnsafeApi.putDouble(address, value);
    }

    public static long getLong(long address) {
        return UnsafeApi.getLong(address);
    }

    public static void putLong(long address, long value) {
        UnsafeApi.putLong(address, value);
    }

    public static long getLongAcquire(long address) {
        return UnsafeApi.getLongAcquire(null, address);
    }

    public static void putLongRelease(long address, long value) {
        UnsafeApi.putLongRelease(null, address, value);
    }

    public static int getIntAcquire(long address) {
        return UnsafeApi.getIntAcquire(null, address);
    }

    public static void putIntRelease(long address, int value) {
        UnsafeApi.putIntRelease(null, address, value);
    }

    public static byte getByte(long address) {
        return UnsafeApi.getByte(address);
    }

    /** Each side is an array and an offset in it, or null and an address. The two may overlap. */
    public static void copy(byte @Nullable [] fromArray, long from, byte @Nullable [] toArray, long to, long bytes) {
        UnsafeApi.copyMemory(fromArray, from, toArray, to, bytes);
    }

    static void fill(long address, long bytes, byte value) {
        UnsafeApi.setMemory(address, bytes, value);
    }

    public static void zero(long address, long bytes) {
        UnsafeApi.setMemory(address, bytes, (byte) 0);
    }

    /** For a page's own words, which are not part of any object. */
    static boolean compareAndSet(long address, long expected, long value) {
        return UnsafeApi.compareAndSetLong(null, address, expected, value);
    }

    public static boolean compareAndSet(ByteBuffer segment, long address, long expected, long value) {
        return LONGS.compareAndSet(segment, index(segment, address), expected, value);
    }

    /** Atomic, orders nothing, and may fail for no reason. */
    public static boolean compareAndSetRelaxed(ByteBuffer segment, long address, long expected, long value) {
        return LONGS.weakCompareAndSetPlain(segment, index(segment, address), expected, value);
    }

    public static long getAndSet(ByteBuffer segment, long address, long value) {
        return (long) LONGS.getAndSet(segment, index(segment, address), value);
    }

    public static int index(ByteBuffer segment, long address) {
        return (int) (address - UnsafeApi.getLong(segment, BufferUtil.BYTE_BUFFER_ADDRESS_FIELD_OFFSET));
    }
}
