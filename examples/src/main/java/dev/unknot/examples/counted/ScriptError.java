package dev.unknot.examples.counted;

/** A mistake in a script. It unwinds the interpreter's frames, and each gives up its counts on the way. */
final class ScriptError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    ScriptError(String message) {
        super(message);
    }
}
