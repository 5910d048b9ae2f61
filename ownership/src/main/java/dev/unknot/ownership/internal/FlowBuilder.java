package dev.unknot.ownership.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/** Makes a {@link Flow}: a join for every slot wherever paths meet, less those that turn out to have one input. */
final class FlowBuilder {
    private final Subject subject;
    private final MethodNode method;
    private final Contract contract;
    private final List<Step> steps = new ArrayList<>();
    private final Map<AbstractInsnNode, Step> byInstruction = new HashMap<>();
    private final List<Value> parameters = new ArrayList<>();
    private final List<Value> values = new ArrayList<>();

    FlowBuilder(Subject subject, MethodNode method, Contract contract) {
        this.subject = subject;
        this.method = method;
        this.contract = contract;
    }

    Flow build() throws AnalyzerException {
        Arrays.stream(method.instructions.toArray())
                .filter(instruction -> instruction.getOpcode() == Opcodes.MONITORENTER)
                .forEach(this::padSynchronizedBlock);
        Frame<BasicValue>[] types =
                new Analyzer<>(new BasicInterpreter()).analyzeAndComputeMaxs(subject.type.name, method);
        int line = Subject.firstLine(method);
        steps.add(new Step(0, new InsnNode(Opcodes.NOP), line));
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof LineNumberNode number) {
                line = number.line;
            } else if (instruction.getOpcode() == Opcodes.JSR) {
                throw new AnalyzerException(instruction, "it has subroutines, which no compiler has made since Java 6");
            } else if (instruction.getOpcode() >= 0 && types[method.instructions.indexOf(instruction)] != null) {
                steps.add(new Step(steps.size(), instruction, line));
                byInstruction.put(instruction, steps.get(steps.size() - 1));
            }
        }
        steps.forEach(this::connect);
        execute(types);
        dropNeedlessJoins();
        steps.forEach(step -> step.operands.replaceAll(Value::resolved));
        Flow flow = new Flow(method, contract, steps, values, parameters);
        new Meaning(flow, subject.classes).assign();
        return flow;
    }

    /** Starts the block with a step that does nothing, so that counts placed before its first are under its handler. */
    private void padSynchronizedBlock(AbstractInsnNode enter) {
        LabelNode start = new LabelNode();
        for (AbstractInsnNode at = enter.getNext(); at != null && at.getOpcode() < 0; at = at.getNext()) {
            for (TryCatchBlockNode block : method.tryCatchBlocks) {
                block.start = block.start == at ? start : block.start;
            }
        }
        method.instructions.insert(enter, new InsnNode(Opcodes.NOP));
        method.instructions.insert(enter, start);
    }

    private void connect(Step step) {
        int opcode = step.opcode();
        List<LabelNode> targets = targetsOf(step.instruction);
        boolean switches = opcode == Opcodes.TABLESWITCH || opcode == Opcodes.LOOKUPSWITCH;
        if (!step.returns() && opcode != Opcodes.ATHROW && opcode != Opcodes.GOTO && !switches) {
            step.edges.add(new Edge(step, steps.get(step.index + 1), null));
        }
        targets.forEach(label -> step.edges.add(new Edge(step, at(label), null)));
        InsnList code = method.instructions;
        int position = step.index == 0 ? -1 : code.indexOf(step.instruction);
        for (TryCatchBlockNode block : method.tryCatchBlocks) {
            if (code.indexOf(block.start) < position && position < code.indexOf(block.end)) {
                step.handlers.add(new Edge(step, at(block.handler), block));
            }
        }
        step.allEdges().forEach(edge -> edge.to.incoming.add(edge));
    }

    /** In the order of a step's edges. */
    static List<LabelNode> targetsOf(AbstractInsnNode instruction) {
        if (instruction instanceof JumpInsnNode jump) {
            return List.of(jump.label);
        }
        if (instruction instanceof TableSwitchInsnNode table) {
            return Stream.concat(Stream.of(table.dflt), table.labels.stream()).toList();
        }
        return instruction instanceof LookupSwitchInsnNode lookup
                ? Stream.concat(Stream.of(lookup.dflt), lookup.labels.stream()).toList()
                : List.of();
    }

    private Step at(LabelNode label) {
        AbstractInsnNode instruction = label;
        while (instruction.getOpcode() < 0) {
            instruction = instruction.getNext();
        }
        return Objects.requireNonNull(byInstruction.get(instruction));
    }

    private void execute(Frame<BasicValue>[] types) throws AnalyzerException {
        BitSet reached = new BitSet();
        reached.set(0);
        steps.get(0).after(entryFrame());
        Deque<Edge> work = new ArrayDeque<>(steps.get(0).edges);
        while (!work.isEmpty()) {
            Edge edge = work.pop();
            Step step = edge.to;
            if (!reached.get(step.index)) {
                reached.set(step.index);
                Frame<Value> frame = step.incoming.size() == 1 && edge.handler == null
                        ? new Frame<>(edge.from.after())
                        : joinedFrame(step, types[method.instructions.indexOf(step.instruction)]);
                if (step.opcode() == Opcodes.LSTORE) {
                    step.overwritten = frame.getLocal(((VarInsnNode) step.instruction).var);
                }
                frame.execute(step.instruction, new Recorder(step, values));
                step.after(frame);
                step.allEdges().forEach(work::push);
            }
        }
    }

    private Frame<Value> entryFrame() {
        Step entry = steps.get(0);
        Frame<Value> frame = new Frame<>(method.maxLocals, method.maxStack);
        for (int slot = 0; slot < method.maxLocals; slot++) {
            frame.setLocal(slot, newValue(1, entry, slot));
        }
        int slot = (method.access & Opcodes.ACC_STATIC) != 0 ? 0 : 1;
        for (Type type : Type.getArgumentTypes(method.desc)) {
            Value parameter = newValue(type.getSize(), entry, slot);
            parameter.kind = type.getSort() == Type.LONG ? Value.Kind.NUMBER : Value.Kind.OTHER;
            parameters.add(parameter);
            frame.setLocal(slot, parameter);
            slot += type.getSize();
        }
        return frame;
    }

    private Frame<Value> joinedFrame(Step step, Frame<BasicValue> types) {
        Frame<Value> frame = new Frame<>(method.maxLocals, method.maxStack);
        boolean catches = step.incoming.stream().anyMatch(edge -> edge.handler != null);
        for (int slot = 0; slot < types.getLocals() + types.getStackSize(); slot++) {
            boolean local = slot < types.getLocals();
            BasicValue type = local ? types.getLocal(slot) : types.getStack(slot - types.getLocals());
            Value value = newValue(type.getSize(), step, slot);
            if (local ? type.equals(BasicValue.LONG_VALUE) || type.equals(BasicValue.INT_VALUE) : !catches) {
                value.kind = Value.Kind.JOIN;
                step.joins.add(value);
            }
            if (local) {
                frame.setLocal(slot, value);
            } else {
                frame.push(value);
            }
        }
        return frame;
    }

    private void dropNeedlessJoins() {
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Step step : steps) {
                for (Value join : List.copyOf(step.joins)) {
                    List<Value> inputs = step.incoming.stream()
                            .map(edge -> edge.source(join))
                            .filter(input -> input != join)
                            .distinct()
                            .limit(2)
                            .toList();
                    if (inputs.size() == 1) {
                        join.replaceWith(inputs.get(0));
                        step.joins.remove(join);
                        changed = true;
                    }
                }
            }
        }
    }

    private Value newValue(int size, Step origin, int slot) {
        values.add(new Value(values.size(), size, origin, slot));
        return values.get(values.size() - 1);
    }
}
