package dev.unknot.ownership.internal;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/** Holds a method's lambdas and method references to the annotations of their interfaces. */
final class Lambdas {
    private final Subject subject;
    private final boolean strict;

    Lambdas(Subject subject, boolean strict) {
        this.subject = subject;
        this.strict = strict;
    }

    void checkIn(MethodNode outer) {
        int line = 0;
        for (AbstractInsnNode instruction : outer.instructions) {
            if (instruction instanceof LineNumberNode number) {
                line = number.line;
            } else if (instruction instanceof InvokeDynamicInsnNode site
                    && site.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")
                    && site.bsmArgs[1] instanceof Handle target) {
                try {
                    check(site, target, outer);
                } catch (Unfollowable e) {
                    subject.report.add(line, String.valueOf(e.getMessage()));
                }
            }
        }
    }

    private void check(InvokeDynamicInsnNode site, Handle target, MethodNode outer) {
        String face = Type.getReturnType(site.desc).getInternalName();
        String descriptor = ((Type) site.bsmArgs[0]).getDescriptor();
        Contract promised = descriptor.contains("J")
                ? subject.classes
                        .method(face, site.name, descriptor)
                        .after(Type.getArgumentCount(target.getDesc()) - Type.getArgumentCount(descriptor))
                : Contract.NONE;
        MethodNode body = bodyOf(target);
        if (body == null && target.getDesc().contains("J")) {
            String name = Names.of(target.getOwner(), target.getName());
            Contract own = subject.classes.method(target.getOwner(), target.getName(), target.getDesc());
            if (own.overriding(promised, name, Names.of(face, site.name)).movesCounts()
                    && !promised.movesCounts()
                    && Placer.isPending(outer)) {
                throw new Unfollowable(name + " moves a count, and " + Names.of(face, site.name)
                        + " does not say so. Use an interface with ownership annotations.");
            }
        } else if (body != null && body != outer) {
            Checker.check(subject, body, () -> promised, strict);
            checkIn(body);
        }
    }

    /** Null for a method reference. */
    private @Nullable MethodNode bodyOf(Handle target) {
        return subject.type.methods.stream()
                .filter(method -> (method.access & Opcodes.ACC_SYNTHETIC) != 0
                        && target.getOwner().equals(subject.type.name)
                        && method.name.equals(target.getName())
                        && method.desc.equals(target.getDesc()))
                .findFirst()
                .orElse(null);
    }
}
