import org.jspecify.annotations.NullMarked;

/** Raw memory: segments, size-class pages, large objects, type layouts and the object header. */
@NullMarked
module dev.unknot.heap {
    requires transitive org.agrona;
    requires transitive org.jspecify;

    exports dev.unknot.heap;
    exports dev.unknot.heap.internal to
            dev.unknot.rc,
            dev.unknot.weak,
            dev.unknot.finalization,
            dev.unknot.collector,
            dev.unknot.bridge,
            dev.unknot.runtime;
}
