package dev.unknot.ownership.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.analysis.Frame;

/** One reachable instruction. */
final class Step {
    final int index;
    final AbstractInsnNode instruction;
    final int line;

    /** Where it goes next. A conditional jump's first edge is to the next instruction. */
    final List<Edge> edges = new ArrayList<>();
    /** All handlers around it, innermost first, whether or not it can throw. */
    final List<Edge> handlers = new ArrayList<>();

    final List<Edge> incoming = new ArrayList<>();
    final List<Value> joins = new ArrayList<>();

    /** With a call's receiver. */
    final List<Value> operands = new ArrayList<>();

    @Nullable
    Value result;

    // What it does with its long operands. Each is in one list, unless only its bits matter.
    final List<Value> borrowed = new ArrayList<>();
    final List<Value> stolen = new ArrayList<>();
    /** Taken for plain numbers, or put where no pass can follow. */
    final List<Value> lost = new ArrayList<>();

    /** What a store to a {@code long} variable displaces. */
    @Nullable
    Value overwritten;

    Effect effect = Effect.READS;

    private @Nullable Frame<Value> after;

    Step(int index, AbstractInsnNode instruction, int line) {
        this.index = index;
        this.instruction = instruction;
        this.line = line;
    }

    int opcode() {
        return instruction.getOpcode();
    }

    Frame<Value> after() {
        return Objects.requireNonNull(after);
    }

    void after(Frame<Value> frame) {
        after = frame;
    }

    List<Edge> allEdges() {
        return handlers.isEmpty()
                ? edges
                : Stream.concat(edges.stream(), handlers.stream()).toList();
    }

    boolean calls(String owner, String name) {
        return instruction instanceof MethodInsnNode call && call.owner.equals(owner) && call.name.equals(name);
    }

    boolean counts() {
        return calls(Names.MUTATOR, "retain") || calls(Names.MUTATOR, "release");
    }

    boolean returns() {
        return opcode() >= Opcodes.IRETURN && opcode() <= Opcodes.RETURN;
    }

    boolean testsZero() {
        return opcode() == Opcodes.IFEQ || opcode() == Opcodes.IFNE;
    }

    /** As HotSpot sees it, which compiles a synchronized block only if each such instruction has a handler. */
    boolean mayThrow() {
        int opcode = opcode();
        return switch (opcode) {
            case Opcodes.LDC, Opcodes.IDIV, Opcodes.LDIV, Opcodes.IREM, Opcodes.LREM -> true;
            default ->
                (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
                        || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)
                        || (opcode >= Opcodes.GETSTATIC && opcode <= Opcodes.MULTIANEWARRAY);
        };
    }
}
