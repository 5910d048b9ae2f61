package dev.unknot.rc;

import dev.unknot.heap.Borrowed;

/** What an {@link AutoCounted} method says to the build. */
public final class Counting {
    private Counting() {}

    /**
     * Starts an automatically counted method. The build removes the call.
     *
     * @param mutator a variable or field with the calling thread's mutator, of the heap of all the method's references
     * @throws IllegalStateException always, for a method that gets here would leak
     */
    @SuppressWarnings("DoNotCallSuggester")
    public static void automatic(Mutator mutator) {
        StackWalker.StackFrame caller = StackWalker.getInstance()
                .walk(frames -> frames.skip(1).findFirst())
                .orElseThrow();
        throw new IllegalStateException(caller.getClassName() + "." + caller.getMethodName()
                + " has no retains or releases yet. Mark it @AutoCounted, and run the place goal of"
                + " unknot-maven-plugin, or Ownership.place, on its class.");
    }

    /**
     * Keeps an object alive up to this point, for a use that the build cannot see: a weak reference to it, say, or a
     * file that its finalizer closes. The call itself does nothing.
     *
     * @param ref any reference
     */
    public static void keepAlive(@Borrowed long ref) {}
}
