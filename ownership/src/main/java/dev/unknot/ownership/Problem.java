package dev.unknot.ownership;

import dev.unknot.ownership.internal.Report;

/** A wrong count, or code that cannot be followed. Its {@code toString} is {@code file:line: message}. */
public sealed interface Problem permits Report.Entry {
    /** {@return the source file under its package's folders, or the class file if it names none} */
    String file();

    /** {@return the source line, or zero if the class has no line numbers} */
    int line();

    /** {@return what is wrong, and what to do} */
    String message();
}
