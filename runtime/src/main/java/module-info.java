import org.jspecify.annotations.NullMarked;

/** The heap and its builder. Requiring this module gives all of Unknot. */
@NullMarked
module dev.unknot.runtime {
    requires transitive dev.unknot.collector;

    exports dev.unknot;
}
