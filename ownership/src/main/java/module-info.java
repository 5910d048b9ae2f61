import org.jspecify.annotations.NullMarked;

/** Places retain and release in class files, and checks those placed by hand. For build time only. */
@NullMarked
module dev.unknot.ownership {
    requires org.objectweb.asm.tree.analysis;
    requires transitive org.jspecify;

    exports dev.unknot.ownership;
}
