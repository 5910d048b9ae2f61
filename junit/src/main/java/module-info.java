import org.jspecify.annotations.NullMarked;

/** A JUnit 5 extension that gives each test a debug heap, and fails it on a leak. */
@NullMarked
module dev.unknot.junit {
    requires transitive dev.unknot.runtime;
    requires transitive org.junit.jupiter.api;

    exports dev.unknot.junit;
}
