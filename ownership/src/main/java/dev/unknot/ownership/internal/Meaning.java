package dev.unknot.ownership.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Reads the annotations into a {@link Flow}: which {@code long}s are references, and what each step does with them. */
final class Meaning {
    private final Flow flow;
    private final Classes classes;
    /** The steps that take each new array of {@code long}s. */
    private final Map<Value, List<Step>> arrayUsers = new HashMap<>();

    Meaning(Flow flow, Classes classes) {
        this.flow = flow;
        this.classes = classes;
    }

    void assign() {
        for (int i = 0; i < flow.parameters().size(); i++) {
            Value parameter = flow.parameters().get(i);
            Mark mark = flow.contract().parameter(i);
            if (parameter.kind == Value.Kind.NUMBER && mark != Mark.NONE) {
                parameter.kind = mark == Mark.STOLEN ? Value.Kind.OWNED : Value.Kind.LASTING;
            }
        }
        for (Step step : flow.steps()) {
            step.operands.stream()
                    .filter(operand -> operand.origin.opcode() == Opcodes.NEWARRAY && operand == operand.origin.result)
                    .forEach(array -> arrayUsers
                            .computeIfAbsent(array, unused -> new ArrayList<>())
                            .add(step));
        }
        flow.steps().forEach(this::assign);
        spreadKinds();
        flow.steps().forEach(step -> step.lost.removeIf(value -> value.kinds.contains(Value.Kind.OTHER)));
    }

    private void assign(Step step) {
        if (step.instruction instanceof MethodInsnNode call) {
            call(step, call);
        } else if (step.instruction instanceof FieldInsnNode field && field.desc.equals("J")) {
            field(step, classes.field(field.owner, field.name));
        } else if (step.opcode() == Opcodes.LRETURN) {
            Mark result = flow.contract().result();
            take(step, step.operands.get(0), result == Mark.OWNED ? Mark.STOLEN : result);
        } else if (isZero(step.instruction) && step.result != null) {
            step.result.kind = Value.Kind.ZERO;
        } else if (step.opcode() == Opcodes.LCMP && step.edges.get(0).to.testsZero()) {
            compare(step);
        } else {
            step.lost.addAll(step.operands);
            step.effect = Effect.of(step.opcode());
        }
    }

    /** Two objects must both live, or one string could be interned twice. Zero equals only itself. */
    private static void compare(Step step) {
        if (step.operands.stream()
                .noneMatch(operand -> operand.origin.result == operand && isZero(operand.origin.instruction))) {
            step.borrowed.addAll(step.operands);
        }
    }

    private void call(Step step, MethodInsnNode call) {
        Contract contract = call.desc.contains("J") ? classes.method(call.owner, call.name, call.desc) : Contract.NONE;
        Type[] types = Type.getArgumentTypes(call.desc);
        List<Value> arguments = step.operands.subList(step.operands.size() - types.length, step.operands.size());
        step.effect = Effect.of(call);
        for (int i = 0; i < types.length; i++) {
            if (types[i].getSort() == Type.LONG && (step.effect != Effect.BITS || contract.parameter(i) == Mark.NONE)) {
                take(step, arguments.get(i), contract.parameter(i));
            } else if (contract.parameter(i) == Mark.BORROWED) {
                takeElements(step, arguments.get(i));
            }
        }
        Value result = step.result;
        if (result == null || result.kind != Value.Kind.NUMBER || contract.result() == Mark.NONE) {
            return;
        }
        if (step.calls(Names.REFS, "immediate")) {
            result.kind = Value.Kind.IMMEDIATE;
        } else if (contract.result() == Mark.OWNED) {
            result.kind = Value.Kind.OWNED;
        } else {
            result.kind = contract.lasting() ? Value.Kind.LASTING : Value.Kind.FRAGILE;
            result.lenders = contract.lenders().stream().map(arguments::get).toList();
            result.lendersNamed = contract.owner() >= 0;
        }
    }

    /** The array of a call with variable arity goes nowhere else, so its elements are as good as arguments. */
    private void takeElements(Step call, Value array) {
        List<Step> users = arrayUsers.getOrDefault(array, List.of());
        boolean straight = users.stream()
                .allMatch(user -> user == call || (user.opcode() == Opcodes.LASTORE && alwaysPrecedes(user, call)));
        for (Step store : straight ? users : List.<Step>of()) {
            if (store != call) {
                store.lost.clear();
                call.borrowed.add(store.operands.get(2));
            }
        }
    }

    /** Whether no jump passes over the first step on the way to the second, or comes back to it. */
    private boolean alwaysPrecedes(Step first, Step second) {
        return first.index < second.index
                && flow.steps().subList(first.index + 1, second.index + 1).stream()
                        .allMatch(step -> step.incoming.stream()
                                        .allMatch(
                                                edge -> edge.from.index >= first.index && edge.from.index < step.index)
                                && (step == second
                                        || step.edges.stream().allMatch(edge -> edge.to.index > step.index)));
    }

    private static void field(Step step, Contract contract) {
        if (step.result == null) {
            Mark mark = contract.result();
            take(step, step.operands.get(step.operands.size() - 1), mark == Mark.OWNED ? Mark.STOLEN : mark);
        } else if (contract.result() != Mark.NONE) {
            step.result.kind = contract.lasting() ? Value.Kind.LASTING : Value.Kind.FRAGILE;
        }
    }

    private static void take(Step step, Value value, Mark mark) {
        (mark == Mark.STOLEN ? step.stolen : mark == Mark.BORROWED ? step.borrowed : step.lost).add(value);
    }

    private static boolean isZero(AbstractInsnNode instruction) {
        return instruction.getOpcode() == Opcodes.LCONST_0
                || (instruction instanceof LdcInsnNode constant && constant.cst.equals(0L));
    }

    private void spreadKinds() {
        flow.values().stream()
                .filter(value -> value.kind != Value.Kind.JOIN)
                .forEach(value -> value.kinds.add(value.kind));
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Step step : flow.steps()) {
                for (Value join : step.joins) {
                    for (Edge edge : step.incoming) {
                        changed |= join.kinds.addAll(edge.source(join).kinds);
                    }
                }
            }
        }
    }
}
