package dev.unknot.junit;

import dev.unknot.Heap;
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

    private final Supplier<Heap.Builder> settings;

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
    public UnknotExtension(Supplier<Heap.Builder> settings) {
        this.settings = Objects.requireNonNull(settings, "settings");
    }

    /** One test's. */
    private static final class Session {
        final Queue<Throwable> errors = new ConcurrentLinkedQueue<>();
        final Heap heap;
        final Mutator mutator;

        Session(Heap.Builder builder) {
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
        Session session = context.getStore(NAMESPACE)
                .getOrComputeIfAbsent(Session.class, key -> new Session(settings.get()), Session.class);
        return parameter.getParameter().getType() == Heap.class ? session.heap : session.mutator;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        Session session = context.getStore(NAMESPACE).remove(Session.class, Session.class);
        if (session == null) {
            return;
        }
        try (Heap heap = session.heap) {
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
        if (!session.errors.isEmpty()) {
            throw new AssertionError("A finalizer or callback failed", session.errors.peek());
        }
    }
}
