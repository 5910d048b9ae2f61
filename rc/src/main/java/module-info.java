import org.jspecify.annotations.NullMarked;

/** Counts, fields, mutators and their gate. */
@NullMarked
module dev.unknot.rc {
    requires transitive dev.unknot.heap;

    exports dev.unknot.rc;
    exports dev.unknot.rc.internal to
            dev.unknot.collector,
            dev.unknot.runtime;
}
