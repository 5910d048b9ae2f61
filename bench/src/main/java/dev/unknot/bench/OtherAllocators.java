package dev.unknot.bench;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.apache.arrow.memory.AllocationManager;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.memory.netty.NettyAllocationManager;
import org.apache.arrow.memory.unsafe.UnsafeAllocationManager;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** {@link Allocate}'s work with Arrow's two allocators, and with the JDK's arenas. */
public class OtherAllocators {
    /** An allocator on Netty's pool, and one on {@code malloc}. */
    @State(Scope.Thread)
    public static class Arrow {
        final BufferAllocator netty = on(NettyAllocationManager.FACTORY);
        final BufferAllocator unsafe = on(UnsafeAllocationManager.FACTORY);

        private static BufferAllocator on(AllocationManager.Factory factory) {
            return new RootAllocator(RootAllocator.configBuilder()
                    .allocationManagerFactory(factory)
                    .build());
        }
    }

    /** This code is built for JDK 17. The JIT inlines a constant handle as it would the call. */
    private static final class Arenas {
        static final MethodHandle CONFINED = method("ofConfined").asType(MethodType.methodType(AutoCloseable.class));
        static final MethodHandle SHARED = method("ofShared").asType(MethodType.methodType(AutoCloseable.class));
        static final MethodHandle ALLOCATE = method("allocate", long.class, long.class)
                .asType(MethodType.methodType(void.class, AutoCloseable.class, long.class, long.class));

        private Arenas() {}

        private static MethodHandle method(String name, Class<?>... parameters) {
            try {
                return MethodHandles.publicLookup()
                        .unreflect(Class.forName("java.lang.foreign.Arena").getMethod(name, parameters));
            } catch (ReflectiveOperationException e) {
                throw new LinkageError(name, e);
            }
        }
    }

    @Benchmark
    public void arrowNetty(Arrow arrow) {
        arrow.netty.buffer(32).close();
    }

    @Benchmark
    public void arrowUnsafe(Arrow arrow) {
        arrow.unsafe.buffer(32).close();
    }

    @Benchmark
    public void arenaConfined() throws Throwable {
        try (AutoCloseable arena = (AutoCloseable) Arenas.CONFINED.invokeExact()) {
            Arenas.ALLOCATE.invokeExact(arena, 32L, 8L);
        }
    }

    @Benchmark
    public void arenaShared() throws Throwable {
        try (AutoCloseable arena = (AutoCloseable) Arenas.SHARED.invokeExact()) {
            Arenas.ALLOCATE.invokeExact(arena, 32L, 8L);
        }
    }
}
