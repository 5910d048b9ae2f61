package dev.unknot.collector.internal;

/**
 * Makes a stack overflow happen early. Interpreters overflow as a matter of course, and one that struck with a lock
 * held, or halfway through a pass, would cost the heap.
 */
final class Headroom {
    /** At least 12 KiB in compiled frames; the deepest pause needs under 4 KiB, interpreted. */
    private static final int FRAMES = 128;

    private Headroom() {}

    /** Returns, or throws {@link StackOverflowError} with nothing changed. */
    static void require() {
        descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
    }

    /** Before a collection, whose later steps check again from a little deeper, and must not fail. */
    static void requireAmple() {
        descend(2 * FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
    }

    /** Each argument is live across the call, so each takes room in the frame. */
    private static long descend(int depth, long a, long b, long c, long d, long e, long f, long g, long h) {
        return depth == 0 ? a : (((descend(depth - 1, b, c, d, e, f, g, h, a + 1) ^ a) * b ^ c) * d ^ e) * f ^ g * h;
    }
}
