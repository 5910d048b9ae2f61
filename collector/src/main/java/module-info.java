import org.jspecify.annotations.NullMarked;

/** Generations, triggers, the pause and the cycle pass. */
@NullMarked
module dev.unknot.collector {
    requires transitive dev.unknot.weak;
    requires transitive dev.unknot.finalization;
    requires java.management;

    exports dev.unknot.collector;
    exports dev.unknot.collector.internal to
            dev.unknot.bridge,
            dev.unknot.runtime;
}
