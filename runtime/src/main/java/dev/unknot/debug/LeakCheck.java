package dev.unknot.debug;

/** What closing a heap does about leaks. */
public enum LeakCheck {
    /** Does not look. */
    OFF,
    /** Logs the report as a warning, to the {@link System.Logger} "dev.unknot". */
    LOG,
    /** Closes the heap, then throws {@link LeakException}. */
    THROW
}
