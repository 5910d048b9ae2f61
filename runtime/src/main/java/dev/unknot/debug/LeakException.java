package dev.unknot.debug;

/** A heap had leaks when it closed. It is closed all the same. The message is the report. */
public final class LeakException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes the exception.
     *
     * @param report what was found
     */
    public LeakException(LeakReport report) {
        super(report.toString());
    }
}
