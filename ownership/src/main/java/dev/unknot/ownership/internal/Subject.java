package dev.unknot.ownership.internal;

import dev.unknot.ownership.Problem;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/** The class that a pass works on. */
public final class Subject {
    private static final int MAGIC = 0xCAFEBABE;

    final byte[] bytes;
    final ClassNode type = new ClassNode();
    final Classes classes;
    final Report report;

    public Subject(byte[] classFile, Classes others) {
        bytes = Objects.requireNonNull(classFile, "classFile");
        if (bytes.length < Integer.BYTES || ByteBuffer.wrap(bytes).getInt() != MAGIC) {
            throw new IllegalArgumentException("These " + bytes.length + " bytes are not a class file");
        }
        try {
            new ClassReader(bytes).accept(type, ClassReader.SKIP_FRAMES);
        } catch (RuntimeException e) {
            throw new IllegalArgumentException("The class file is damaged, or too new: " + e, e);
        }
        classes = others.with(type);
        report = new Report(type);
    }

    public List<Problem> problems() {
        return report.problems();
    }

    /** Gives a method's flow to a pass, and reports what keeps either from finishing. */
    void analyse(MethodNode method, Supplier<Contract> contract, Consumer<Flow> pass) {
        int line = firstLine(method);
        try {
            pass.accept(new FlowBuilder(this, method, contract.get()).build());
        } catch (Unfollowable e) {
            report.add(line, String.valueOf(e.getMessage()));
        } catch (AnalyzerException e) {
            report.add(line, "The bytecode of " + method.name + " cannot be followed: " + e.getMessage());
        }
    }

    Contract contractOf(MethodNode method) {
        return method.desc.contains("J") ? classes.method(type.name, method.name, method.desc) : Contract.NONE;
    }

    static int firstLine(MethodNode method) {
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof LineNumberNode number) {
                return number.line;
            }
        }
        return 0;
    }
}
