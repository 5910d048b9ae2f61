import org.jspecify.annotations.NullMarked;

/** Weak references, proxies and weak collections. */
@NullMarked
module dev.unknot.weak {
    requires transitive dev.unknot.rc;

    exports dev.unknot.weak;
    exports dev.unknot.weak.internal to
            dev.unknot.collector,
            dev.unknot.runtime;
}
