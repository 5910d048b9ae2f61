import org.jspecify.annotations.NullMarked;

/** The heap, its builder, its diagnostics and its monitoring. Requiring this module gives all of Unknot. */
@NullMarked
module dev.unknot.runtime {
    requires transitive dev.unknot.bridge;
    requires java.management;
    requires jdk.jfr;

    exports dev.unknot;
    exports dev.unknot.debug;
}
