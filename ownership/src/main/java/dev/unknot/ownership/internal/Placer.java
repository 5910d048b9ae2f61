package dev.unknot.ownership.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.LimitExceededException;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Rewrites a class's automatically counted methods, and copies the rest byte for byte. */
public final class Placer {
    // For computing frames. ASM's own limits are too low for methods with many handlers.
    private static final int MAX_BYTES = 256 << 20;
    private static final long MAX_OPERATIONS = 10_000_000_000L;

    private final Subject subject;
    private final Map<String, MethodNode> placed = new HashMap<>();

    public Placer(Subject subject) {
        this.subject = subject;
    }

    /** The result means nothing if the subject has problems afterwards. */
    public byte[] run() {
        for (MethodNode method : subject.type.methods) {
            if (isPending(method) && method.instructions.size() == 0) {
                subject.report.add(
                        0, method.name + " is @AutoCounted, but has no code. Mark the methods that implement it.");
            } else if (isPending(method)) {
                subject.analyse(method, () -> subject.contractOf(method), this::place);
            }
        }
        if (placed.isEmpty() || subject.report.added() > 0) {
            return subject.bytes;
        }
        try {
            return write();
        } catch (MethodTooLargeException e) {
            MethodNode method = Objects.requireNonNull(placed.get(e.getMethodName() + e.getDescriptor()));
            subject.report.add(
                    Subject.firstLine(method),
                    "With its counts, " + method.name + " would be over the JVM's limit of 64 KiB. Split it.");
        } catch (LimitExceededException e) {
            subject.report.add(0, "With its counts, this class is too complex to write. Split its largest method.");
        } catch (Unfollowable e) {
            subject.report.add(0, String.valueOf(e.getMessage()));
        }
        return subject.bytes;
    }

    /** Placing swaps the one annotation for the other, so a second run finds nothing to do, and the checker too. */
    static boolean isPending(MethodNode method) {
        if (Names.has(method, Names.AUTO_COUNTED)) {
            // A bridge method has its target's annotations.
            return (method.access & Opcodes.ACC_BRIDGE) == 0;
        }
        return Arrays.stream(method.instructions.toArray())
                .anyMatch(instruction -> instruction instanceof MethodInsnNode call
                        && call.owner.equals(Names.COUNTING)
                        && call.name.equals("automatic"));
    }

    private void place(Flow flow) {
        int before = subject.report.added();
        Refusals refusals = new Refusals(flow, subject);
        Step start = refusals.findStart();
        if (start == null) {
            return;
        }
        refusals.checkSteps(start);
        new Lambdas(subject, false).checkIn(flow.method());
        if (subject.report.added() > before) {
            return;
        }
        Plan plan = new Plan(flow, start);
        refusals.checkBorrowedResults(plan);
        new Rewriter(flow, plan, start).run();
        MethodNode method = flow.method();
        method.invisibleAnnotations.removeIf(
                annotation -> annotation.desc.equals(Names.AUTO_COUNTED) || annotation.desc.equals(Names.NOT_CHECKED));
        method.invisibleAnnotations.add(new AnnotationNode(Names.NOT_CHECKED));
        placed.put(method.name + method.desc, method);
    }

    private byte[] write() {
        ClassReader reader = new ClassReader(subject.bytes);
        ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_FRAMES) {
            @Override
            protected String getCommonSuperClass(String one, String other) {
                return subject.classes.commonSuperclass(one, other);
            }
        };
        writer.setComputeLimits(MAX_BYTES, MAX_OPERATIONS);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public @Nullable MethodVisitor visitMethod(
                            int access, String name, String descriptor, String signature, String[] exceptions) {
                        MethodNode method = placed.get(name + descriptor);
                        if (method == null) {
                            return super.visitMethod(access, name, descriptor, signature, exceptions);
                        }
                        method.accept(writer);
                        return null;
                    }
                },
                0);
        return writer.toByteArray();
    }
}
