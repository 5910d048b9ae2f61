package dev.unknot.ownership.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AnnotationNode;

/** An ownership annotation, or the lack of one. */
enum Mark {
    NONE,
    OWNED,
    BORROWED,
    STOLEN;

    static Mark of(@Nullable List<AnnotationNode> annotations) {
        if (Names.find(annotations, Names.OWNED) != null) {
            return OWNED;
        }
        if (Names.find(annotations, Names.STOLEN) != null) {
            return STOLEN;
        }
        return Names.find(annotations, Names.BORROWED) != null ? BORROWED : NONE;
    }
}
