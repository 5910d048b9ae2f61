import org.jspecify.annotations.NullMarked;

/** Destructors, finalizers, their queues, and the delivery of user code. */
@NullMarked
module dev.unknot.finalization {
    requires transitive dev.unknot.rc;
    requires org.jctools.core.jdk11;

    exports dev.unknot.finalization;
    exports dev.unknot.finalization.internal to
            dev.unknot.collector,
            dev.unknot.runtime;
}
