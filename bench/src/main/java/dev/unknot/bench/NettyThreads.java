package dev.unknot.bench;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.ImmediateEventExecutor;
import io.netty.util.internal.ThreadExecutorMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Runs JMH's workers as Netty runs its event loops, where its allocators keep their caches closest. */
public final class NettyThreads extends ThreadPoolExecutor {
    /** Netty and Arrow without leak detection, and without the checks that they let users turn off. */
    static final String[] FLAGS = {
        "-Djmh.executor=CUSTOM",
        "-Djmh.executor.class=" + NettyThreads.class.getName(),
        "-Dio.netty.leakDetection.level=disabled",
        "-Dio.netty.buffer.checkAccessible=false",
        "-Dio.netty.buffer.checkBounds=false",
        "-Dio.netty.noUnsafe=false",
        "-Dio.netty.jfr.enabled=false",
        "-Darrow.enable_unsafe_memory_access=true",
        "--add-opens=java.base/java.nio=ALL-UNNAMED"
    };

    public NettyThreads(int threads, String name) {
        super(
                threads,
                threads,
                0,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                ThreadExecutorMap.apply(new DefaultThreadFactory(name), ImmediateEventExecutor.INSTANCE));
    }
}
