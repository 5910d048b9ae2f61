package dev.unknot.ownership.internal;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Finds what an automatically counted method may not do, and says what to do instead. */
final class Refusals {
    private static final Set<Integer> BEFORE_START =
            Set.of(Opcodes.NOP, Opcodes.ALOAD, Opcodes.GETFIELD, Opcodes.GETSTATIC, Opcodes.CHECKCAST);

    private final Flow flow;
    private final Report report;
    private final Classes classes;

    Refusals(Flow flow, Subject subject) {
        this.flow = flow;
        report = subject.report;
        classes = subject.classes;
    }

    /** The call that names the mutator. Nothing before it may branch, call, or be in a {@code try} block. */
    @Nullable
    Step findStart() {
        if (!Names.has(flow.method(), Names.AUTO_COUNTED) || flow.method().name.startsWith("<")) {
            refuse(
                    flow.entry(),
                    "Counting.automatic belongs in a method marked @AutoCounted, and in no lambda or constructor.");
            return null;
        }
        for (Step step : flow.steps()) {
            if (step.incoming.size() > 1 || !step.handlers.isEmpty()) {
                break;
            }
            if (step.calls(Names.COUNTING, "automatic")) {
                return step;
            }
            if (!BEFORE_START.contains(step.opcode())) {
                break;
            }
        }
        refuse(
                flow.entry(),
                flow.method().name
                        + " is @AutoCounted, so its first statement must be Counting.automatic(m), where m is"
                        + " a variable or field with the mutator.");
        return null;
    }

    void checkSteps(Step start) {
        for (Step step : flow.steps()) {
            if (step.counts()) {
                refuse(step, "This method is counted automatically. Remove the call of retain or release.");
            } else if (step != start && step.calls(Names.COUNTING, "automatic")) {
                refuse(step, "A method has one mutator. Remove this second Counting.automatic.");
            } else if (step.instruction instanceof FieldInsnNode && isGivenAReference(step)) {
                refuse(
                        step,
                        "A reference is put in a JVM field. Keep it in a Handle, or set the field in a"
                                + " method counted by hand.");
            } else if (step.lost.stream().anyMatch(Value::isReference)) {
                refuse(step, howItIsLost(step));
            } else if (takesANumber(step)) {
                refuse(
                        step,
                        "A plain long is used as a reference. Make it with Refs.immediate, or mark the parameter, field"
                                + " or method that it comes from with an ownership annotation."
                                + " JVM arrays cannot be followed.");
            } else if (step.instruction instanceof MethodInsnNode call && passesCountsInAnArray(call)) {
                refuse(
                        step,
                        Names.of(call.owner, call.name) + " passes counts in a JVM array. Call it from a method that is"
                                + " counted by hand.");
            }
        }
        if (movesCountsInAnArray(flow.contract(), flow.method().desc)) {
            refuse(flow.entry(), flow.method().name + " passes counts in a JVM array. Count it by hand.");
        }
    }

    void checkBorrowedResults(Plan plan) {
        for (Step step : flow.steps()) {
            if (step.returns() && !step.borrowed.isEmpty() && !plan.heldAt(step).isEmpty()) {
                refuse(step, "The result is @Borrowed, but only this method's count keeps it alive. Make it @Owned.");
            } else if (step.returns()
                    && !step.borrowed.stream().allMatch(value -> isLentAsDeclared(value, new HashSet<>()))) {
                refuse(
                        step,
                        "The result is borrowed from an owner that @Borrowed(from) does not name. Name it, or"
                                + " make the result @Owned.");
            }
        }
    }

    private boolean isLentAsDeclared(Value value, Set<Value> seen) {
        int parameter = flow.parameters().indexOf(value);
        if (parameter >= 0) {
            return flow.contract().lenders().contains(parameter);
        }
        Stream<Value> behind = value.kind == Value.Kind.JOIN
                ? value.origin.incoming.stream().map(edge -> edge.source(value))
                : value.lenders.stream();
        return behind.filter(seen::add).toList().stream().allMatch(source -> isLentAsDeclared(source, seen));
    }

    /** Even null, if the field owns what it held. */
    private static boolean isGivenAReference(Step step) {
        return step.result == null
                && (!step.stolen.isEmpty() || step.operands.stream().anyMatch(Value::isReference));
    }

    private static boolean takesANumber(Step step) {
        if (step.opcode() == Opcodes.LCMP && step.borrowed.stream().noneMatch(Value::isReference)) {
            return false;
        }
        return Stream.concat(step.borrowed.stream(), step.stolen.stream()).anyMatch(Value::isNumber);
    }

    private boolean passesCountsInAnArray(MethodInsnNode call) {
        return call.desc.contains("[J")
                && movesCountsInAnArray(classes.method(call.owner, call.name, call.desc), call.desc);
    }

    private static boolean movesCountsInAnArray(Contract contract, String descriptor) {
        Type[] types = Type.getArgumentTypes(descriptor);
        return (contract.result() == Mark.OWNED && descriptor.endsWith("[J"))
                || IntStream.range(0, types.length)
                        .anyMatch(i -> contract.parameter(i) == Mark.STOLEN && types[i].getSort() == Type.ARRAY);
    }

    private static String howItIsLost(Step step) {
        if (step.calls("java/lang/Long", "valueOf")) {
            return "A reference is boxed. Use a Handle, or a managed container.";
        }
        if (step.instruction instanceof MethodInsnNode call) {
            return "A reference is passed to " + Names.of(call.owner, call.name)
                    + " as a plain long. Mark that parameter"
                    + " @Stolen, or @Borrowed if the callee does not keep it; or pass a Handle, the value"
                    + " inside, or Refs.toString(ref).";
        }
        if (step.instruction instanceof InvokeDynamicInsnNode site) {
            return switch (site.bsm.getOwner()) {
                case "java/lang/invoke/LambdaMetafactory" -> "A lambda captures a reference. Capture a Handle instead.";
                case "java/lang/invoke/StringConcatFactory" ->
                    "A reference is put in a string. Use Refs.toString(ref).";
                default -> "A reference is passed to a dynamic call, which has no annotations. Pass a Handle instead.";
            };
        }
        return switch (step.opcode()) {
            case Opcodes.LASTORE -> "A reference is put in a JVM array. Use a managed array or list instead.";
            case Opcodes.LRETURN -> "A reference is returned as a plain long. Mark the method @Owned.";
            default ->
                "A reference is used in arithmetic. Read its number with Refs.immediateValue or Values.longValue, and"
                        + " compare references only with == and !=.";
        };
    }

    private void refuse(Step step, String message) {
        report.add(step.line, message);
    }
}
