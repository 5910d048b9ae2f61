package dev.unknot.ownership.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.MethodNode;

/** What the passes know of Unknot's run-time classes. */
final class Names {
    static final String MUTATOR = "dev/unknot/rc/Mutator";
    static final String COUNTING = "dev/unknot/rc/Counting";
    static final String REFS = "dev/unknot/heap/Refs";

    static final String OWNED = "Ldev/unknot/heap/Owned;";
    static final String BORROWED = "Ldev/unknot/heap/Borrowed;";
    static final String STOLEN = "Ldev/unknot/heap/Stolen;";
    static final String AUTO_COUNTED = "Ldev/unknot/rc/AutoCounted;";
    static final String NOT_CHECKED = "Ldev/unknot/rc/CountsNotChecked;";

    private Names() {}

    static @Nullable AnnotationNode find(@Nullable List<AnnotationNode> annotations, String descriptor) {
        return annotations == null
                ? null
                : annotations.stream()
                        .filter(annotation -> annotation.desc.equals(descriptor))
                        .findFirst()
                        .orElse(null);
    }

    static boolean has(MethodNode method, String annotation) {
        return find(method.invisibleAnnotations, annotation) != null;
    }

    /** As a user would write it. */
    static String of(String owner, String member) {
        return owner.substring(owner.lastIndexOf('/') + 1).replace('$', '.') + "." + member;
    }
}
