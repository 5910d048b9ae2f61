import org.jspecify.annotations.NullMarked;

/** Counts, mutators and their gate, fields, values, containers and handles. */
@NullMarked
module dev.unknot.rc {
    requires transitive dev.unknot.heap;

    exports dev.unknot.rc;
    exports dev.unknot.rc.view;
    exports dev.unknot.rc.internal to
            dev.unknot.weak,
            dev.unknot.finalization,
            dev.unknot.collector,
            dev.unknot.bridge,
            dev.unknot.runtime;
}
