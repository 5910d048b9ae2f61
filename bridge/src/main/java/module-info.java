import org.jspecify.annotations.NullMarked;

/** Links between JVM objects and managed objects. */
@NullMarked
module dev.unknot.bridge {
    requires transitive dev.unknot.collector;

    exports dev.unknot.bridge;
    exports dev.unknot.bridge.internal to
            dev.unknot.runtime;
}
