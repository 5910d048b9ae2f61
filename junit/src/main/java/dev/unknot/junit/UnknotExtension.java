package dev.unknot.junit;

import dev.unknot.Heap;
import dev.unknot.HeapBuilder;
import dev.unknot.debug.LeakCheck;
import dev.unknot.debug.LeakException;
import dev.unknot.rc.Mutator;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives each test a debug heap of its own, and fails that test if it leaks, corrupts a count, or has a finalizer or
 * callback throw. A test, and its {@code @BeforeEach} and {@code @AfterEach} methods, may take a {@link Heap} and a
 * {@link Mutator} as parameters.
 *
 * <pre>
 * &#64;ExtendWith(UnknotExtension.class)
 * class ParserTest {
 *     &#64;Test
 *     void releasesItsTree(Heap heap, Mutator m) { ... }
 * }
 * </pre>
 */
public final class UnknotExtension implements ParameterResolver, AfterEachCallback {
    private static final ExtensionContext.Namespace NAMESPACE =
            ExtensionContext.Namespace.create(UnknotExtension.class);

    private final Supplier<HeapBuilder> settings;

    /** Makes heaps with the default settings. */
    public UnknotExtension() {
        this(Heap::builder);
    }

    /**
     * Makes heaps with other settings, for use with {@code @RegisterExtension}.
     *
     * @param settings gives a new builder for each test; the extension sets its debug mode, leak check and error
     *     handler
     */
    public UnknotExtension(Supplier<HeapBuilder> settings) {
        this.settings = Objects.requireNonNull(settings, "settings");
    }

    /** One test's. */
    private static final class TestHeap {
        final Queue<Throwable> errors = new ConcurrentLinkedQueue<>();
        final Heap heap;
        final Mutator mutator;

        TestHeap(HeapBuilder builder) {
            heap = builder.debug(true)
                    .leakCheck(LeakCheck.THROW)
                    .errorHandler(errors::add)
                    .build();
            mutator = heap.mutator();
        }
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        Class<?> type = parameter.getParameter().getType();
        return type == Heap.class || type == Mutator.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        if (context.getTestMethod().isEmpty()) {
            throw new ParameterResolutionException(
                    "Each test has its own heap. Take it in the test or in a @BeforeEach method, "
                            + "not in a constructor or @BeforeAll.");
        }
        TestHeap own = context.getStore(NAMESPACE)
                .getOrComputeIfAbsent(TestHeap.class, key -> new TestHeap(settings.get()), TestHeap.class);
        return parameter.getParameter().getType() == Heap.class ? own.heap : own.mutator;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        TestHeap own = context.getStore(NAMESPACE).remove(TestHeap.class, TestHeap.class);
        if (own == null) {
            return;
        }
        try (Heap heap = own.heap) {
            // A closed heap has reserved nothing, and an unused one has nothing to verify.
            if (heap.stats().reservedBytes() > 0) {
                heap.verify();
            }
        } catch (LeakException e) {
            // A test that ended early has not reached its releases.
            if (context.getExecutionException().isEmpty()) {
                throw new AssertionError(e.getMessage(), e);
            }
        }
        if (!own.errors.isEmpty()) {
            throw new AssertionError("A finalizer or callback failed", own.errors.peek());
        }
    }
}
