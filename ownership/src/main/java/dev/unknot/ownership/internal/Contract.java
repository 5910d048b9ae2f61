package dev.unknot.ownership.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * What a method's annotations promise. A field is read as a method with no parameters.
 *
 * @param parameters without the receiver
 * @param result its mark
 * @param lenders the parameters that a borrowed result needs alive
 * @param lasting whether a borrowed result stays good whatever is stored or released
 * @param exceptions those declared
 */
record Contract(List<Mark> parameters, Mark result, List<Integer> lenders, boolean lasting, List<String> exceptions) {
    static final Contract NONE = new Contract(List.of(), Mark.NONE, List.of(), false, List.of());

    static Contract of(MethodNode method) {
        List<Mark> marks = parameterMarks(method);
        AnnotationNode borrowed = Names.find(method.invisibleAnnotations, Names.BORROWED);
        String from = borrowed == null || borrowed.values == null ? "" : (String) borrowed.values.get(1);
        int named = method.parameters == null
                ? -1
                : method.parameters.stream().map(each -> each.name).toList().indexOf(from);
        // Without the parameters' names, any of them may be the one.
        List<Integer> lenders = IntStream.range(0, marks.size())
                .filter(i -> marks.get(i) == Mark.BORROWED && (named < 0 || named == i))
                .filter(i -> !from.isEmpty() && !from.equals("this"))
                .boxed()
                .toList();
        return new Contract(marks, Mark.of(method.invisibleAnnotations), lenders, from.isEmpty(), method.exceptions);
    }

    static Contract of(FieldNode field) {
        Mark mark = Mark.of(field.invisibleAnnotations);
        AnnotationNode borrowed = Names.find(field.invisibleAnnotations, Names.BORROWED);
        boolean lasting = borrowed != null && borrowed.values == null && (field.access & Opcodes.ACC_FINAL) != 0;
        return new Contract(List.of(), mark, List.of(), lasting, List.of());
    }

    Mark parameter(int index) {
        return index >= 0 && index < parameters.size() ? parameters.get(index) : Mark.NONE;
    }

    boolean isMarked() {
        return result != Mark.NONE || parameters.stream().anyMatch(mark -> mark != Mark.NONE);
    }

    /** For the body of a lambda, whose first parameters are what it captured. */
    Contract after(int captured) {
        List<Mark> shifted = new ArrayList<>(Collections.nCopies(captured, Mark.NONE));
        shifted.addAll(parameters);
        return new Contract(shifted, result, List.of(), lasting, exceptions);
    }

    /** A constructor's annotations skip the parameters that the compiler put first: an enum's two, or one. */
    private static List<Mark> parameterMarks(MethodNode method) {
        Type[] types = Type.getArgumentTypes(method.desc);
        List<Mark> marks = new ArrayList<>(Collections.nCopies(types.length, Mark.NONE));
        int annotated = method.invisibleParameterAnnotations == null ? 0 : method.invisibleAnnotableParameterCount;
        int hidden = types.length - annotated;
        int skipped = 0;
        if (annotated > 0 && hidden > 0 && types[0].getSort() == Type.OBJECT) {
            skipped = hidden == 2 && method.desc.startsWith("(Ljava/lang/String;I") ? 2 : 1;
        }
        for (int i = 0; i < annotated; i++) {
            marks.set(skipped + i, Mark.of(method.invisibleParameterAnnotations[i]));
        }
        return marks;
    }
}
