package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Layout;

/**
 * Keeps the slow paths out of the compiled code of the fast ones. HotSpot inlines any small method that has run a few
 * hundred times, which made {@code allocate} twelve kilobytes long, and too big to inline in its turn. Only the JDK may
 * say "do not inline", but HotSpot leaves the methods of a {@link Throwable} alone, unless the method being compiled
 * calls them directly. Hence the two steps. On another JVM they are plain calls.
 */
final class OutOfLine {
    private OutOfLine() {}

    static void sitOutPause(Gate gate) {
        Barrier.sitOutPause(gate);
    }

    static void deliver(Errands errands) {
        Barrier.deliver(errands);
    }

    static void report(Counts counts) {
        Barrier.report(counts);
    }

    static boolean retryAddCount(Counts counts, @Borrowed long object) {
        return Barrier.retryAddCount(counts, object);
    }

    static long retryDecrement(Counts counts, @Stolen long object) {
        return Barrier.retryDecrement(counts, object);
    }

    static void destroyWithEdges(Freeing freeing, long id) {
        Barrier.destroyWithEdges(freeing, id);
    }

    static @Owned long allocateSlowly(Allocation m, Layout layout, int bin, long bytes, long meta, long first) {
        return Barrier.allocateSlowly(m, layout, bin, bytes, meta, first);
    }

    /** Never made, and never thrown. */
    @SuppressWarnings("serial")
    private static final class Barrier extends RuntimeException {
        static void sitOutPause(Gate gate) {
            gate.sitOutPause();
        }

        static void deliver(Errands errands) {
            errands.deliver();
        }

        static void report(Counts counts) {
            counts.report();
        }

        static boolean retryAddCount(Counts counts, @Borrowed long object) {
            return counts.retryAddCount(object);
        }

        static long retryDecrement(Counts counts, @Stolen long object) {
            return counts.retryDecrement(object);
        }

        static void destroyWithEdges(Freeing freeing, long id) {
            freeing.destroyWithEdges(id);
        }

        static @Owned long allocateSlowly(Allocation m, Layout layout, int bin, long bytes, long meta, long first) {
            return m.allocateSlowly(layout, bin, bytes, meta, first);
        }
    }
}
