package dev.unknot.ownership.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * What a method's annotations promise. A field is read as a method with no parameters.
 *
 * @param parameters without the receiver
 * @param result its mark
 * @param owner the parameter that a borrowed result needs alive, or one of the constants here
 * @param exceptions those declared
 */
record Contract(List<Mark> parameters, Mark result, int owner, List<String> exceptions) {
    /** The annotation or the class file has no name, so any borrowed parameter may be the one. */
    static final int UNNAMED = -1;
    /** A JVM object, such as a scope. */
    static final int RECEIVER = -2;
    /** The result stays good whatever is stored or released. */
    static final int LASTING = -3;

    static final Contract NONE = new Contract(List.of(), Mark.NONE, UNNAMED, List.of());

    static Contract of(ClassNode type, MethodNode method) {
        AnnotationNode borrowed = Names.find(method.invisibleAnnotations, Names.BORROWED);
        Object from = borrowed == null || borrowed.values == null ? "" : borrowed.values.get(1);
        int owner = UNNAMED;
        if (type.name.equals(Names.MUTATOR) && method.name.equals("constant")) {
            owner = LASTING;
        } else if (from.equals("this")) {
            owner = RECEIVER;
        } else if (method.parameters != null) {
            owner = method.parameters.stream().map(each -> each.name).toList().indexOf(from);
        }
        return new Contract(
                parameterMarks(type, method), Mark.of(method.invisibleAnnotations), owner, method.exceptions);
    }

    static Contract of(FieldNode field) {
        AnnotationNode borrowed = Names.find(field.invisibleAnnotations, Names.BORROWED);
        boolean lasting = borrowed != null && borrowed.values == null && (field.access & Opcodes.ACC_FINAL) != 0;
        return new Contract(List.of(), Mark.of(field.invisibleAnnotations), lasting ? LASTING : RECEIVER, List.of());
    }

    /** The parameters that a borrowed result may need alive. */
    List<Integer> lenders() {
        return IntStream.range(0, parameters.size())
                .filter(i -> owner == UNNAMED ? parameter(i) == Mark.BORROWED : owner == i)
                .boxed()
                .toList();
    }

    boolean lasting() {
        return owner == LASTING;
    }

    Mark parameter(int index) {
        return index >= 0 && index < parameters.size() ? parameters.get(index) : Mark.NONE;
    }

    /** Fills the gaps from another's annotations. The two names are for the refusal of one that differs. */
    Contract overriding(Contract parent, String ours, String theirs) {
        if (differ(result, parent.result)
                || IntStream.range(0, parameters.size()).anyMatch(i -> differ(parameter(i), parent.parameter(i)))) {
            throw new Unfollowable(
                    "The ownership annotations of " + ours + " differ from those of " + theirs + ". Make them agree.");
        }
        List<Mark> marks = IntStream.range(0, parameters.size())
                .mapToObj(i -> parameter(i) == Mark.NONE ? parent.parameter(i) : parameter(i))
                .toList();
        Contract giver = result == Mark.NONE ? parent : this;
        return new Contract(marks, giver.result, giver.owner, exceptions);
    }

    boolean movesCounts() {
        return result == Mark.OWNED || parameters.contains(Mark.STOLEN);
    }

    private static boolean differ(Mark one, Mark other) {
        return one != other && one != Mark.NONE && other != Mark.NONE;
    }

    /** For a lambda's target, which has so many more parameters in front; or one fewer, its receiver. */
    Contract after(int captured) {
        List<Mark> shifted = IntStream.range(0, parameters.size() + captured)
                .mapToObj(i -> parameter(i - captured))
                .toList();
        return new Contract(shifted, result, UNNAMED, exceptions);
    }

    /** A constructor's annotations skip the parameters that the compiler put first: an enum's two, or one. */
    private static List<Mark> parameterMarks(ClassNode type, MethodNode method) {
        Type[] types = Type.getArgumentTypes(method.desc);
        List<Mark> marks = new ArrayList<>(Collections.nCopies(types.length, Mark.NONE));
        int annotated = method.invisibleParameterAnnotations == null ? 0 : method.invisibleAnnotableParameterCount;
        int hidden = types.length - annotated;
        int skipped = 0;
        if (annotated > 0 && hidden > 0) {
            boolean inner = type.name.startsWith(types[0].getInternalName() + "$");
            skipped = (type.access & Opcodes.ACC_ENUM) != 0 ? hidden : inner ? 1 : 0;
        }
        for (int i = 0; i < annotated; i++) {
            marks.set(skipped + i, Mark.of(method.invisibleParameterAnnotations[i]));
        }
        return marks;
    }
}
