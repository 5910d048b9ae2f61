package dev.unknot.ownership.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Interpreter;

/** Notes one step's operands and result as ASM executes it. ASM's own interpreter says what type the result has. */
final class Recorder extends Interpreter<Value> {
    private static final BasicInterpreter TYPES = new BasicInterpreter();
    private static final BasicValue ANY = BasicValue.UNINITIALIZED_VALUE;

    private final Step step;
    private final List<Value> values;

    Recorder(Step step, List<Value> values) {
        super(Opcodes.ASM9);
        this.step = step;
        this.values = values;
    }

    /** Only ever the filler beside a variable of two slots. */
    @Override
    public Value newValue(@Nullable Type type) {
        return make(1);
    }

    @Override
    public @Nullable Value newOperation(AbstractInsnNode instruction) throws AnalyzerException {
        return note(List.of(), TYPES.newOperation(instruction));
    }

    @Override
    public Value copyOperation(AbstractInsnNode instruction, Value value) {
        if (instruction.getOpcode() == Opcodes.ASTORE) {
            step.operands.add(value);
        }
        return value;
    }

    @Override
    public @Nullable Value unaryOperation(AbstractInsnNode instruction, Value value) throws AnalyzerException {
        return note(List.of(value), TYPES.unaryOperation(instruction, ANY));
    }

    @Override
    public @Nullable Value binaryOperation(AbstractInsnNode instruction, Value left, Value right)
            throws AnalyzerException {
        return note(List.of(left, right), TYPES.binaryOperation(instruction, ANY, ANY));
    }

    @Override
    public @Nullable Value ternaryOperation(AbstractInsnNode instruction, Value array, Value index, Value element) {
        return note(List.of(array, index, element), null);
    }

    @Override
    public @Nullable Value naryOperation(AbstractInsnNode instruction, List<? extends Value> arguments)
            throws AnalyzerException {
        return note(arguments, TYPES.naryOperation(instruction, List.of()));
    }

    @Override
    public void returnOperation(AbstractInsnNode instruction, Value value, Value expected) {}

    @Override
    public Value merge(Value one, Value other) {
        throw new UnsupportedOperationException("FlowBuilder joins frames itself");
    }

    private @Nullable Value note(List<? extends Value> operands, @Nullable BasicValue type) {
        step.operands.addAll(operands);
        if (type != null) {
            step.result = make(type.getSize());
            step.result.kind = type.equals(BasicValue.LONG_VALUE) ? Value.Kind.NUMBER : Value.Kind.OTHER;
        }
        return step.result;
    }

    private Value make(int size) {
        values.add(new Value(values.size(), size, step, -1));
        return values.get(values.size() - 1);
    }
}
