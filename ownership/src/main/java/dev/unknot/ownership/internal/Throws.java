package dev.unknot.ownership.internal;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Which exceptions the checker reckons with, and where they can go. */
final class Throws {
    private static final String RUNTIME = "java/lang/RuntimeException";

    private static final Set<String> IMPOSSIBLE =
            Set.of("java/lang/AssertionError", "java/lang/IncompatibleClassChangeError", "java/lang/MatchException");

    private final Flow flow;
    private final Classes classes;

    Throws(Flow flow, Classes classes) {
        this.flow = flow;
        this.classes = classes;
    }

    /** Loading and storing throw only when they are misused, and counting only then or on a closed heap. */
    static boolean isReckonedWith(Step step, boolean strict) {
        return step.opcode() == Opcodes.ATHROW
                || (step.instruction instanceof MethodInsnNode
                        && (strict ? step.effect != Effect.BITS && !step.counts() : step.effect == Effect.UNKNOWN));
    }

    /** Whether a step starts to throw what an assertion or an exhaustive switch has for the impossible. */
    static boolean isImpossible(Step step) {
        return step.opcode() == Opcodes.NEW && IMPOSSIBLE.contains(((TypeInsnNode) step.instruction).desc);
    }

    /** The checked exceptions that a step can throw, or null for any. A rethrow has those of the one in flight. */
    @Nullable
    List<String> declaredBy(Step step, @Nullable List<String> inFlight) {
        return step.instruction instanceof MethodInsnNode call
                ? classes.method(call.owner, call.name, call.desc).exceptions()
                : inFlight;
    }

    boolean mayReach(Edge edge, @Nullable List<String> declared) {
        String caught = caughtBy(edge);
        if (exactType(edge.from) != null || edge.catchesAll()) {
            return mustReach(edge);
        }
        return declared == null
                || areRelated(caught, RUNTIME)
                || areRelated(caught, "java/lang/Error")
                || declared.stream().anyMatch(type -> areRelated(caught, type));
    }

    boolean mustReach(Edge edge) {
        String type = exactType(edge.from);
        return edge.catchesAll() || (type != null && classes.isSubclass(type, caughtBy(edge)));
    }

    /** Whether the handler is the compiler's, for {@code finally}, {@code synchronized} or a resource. */
    boolean onlyCleansUp(Edge edge) {
        return edge.catchesAll()
                && (Objects.requireNonNull(edge.handler).type == null
                        || flow.steps().stream()
                                .skip(edge.to.index)
                                .takeWhile(step -> step.opcode() != Opcodes.ATHROW)
                                .anyMatch(step -> step.calls("java/lang/Throwable", "addSuppressed")));
    }

    private boolean areRelated(String one, String other) {
        return classes.isSubclass(one, other) || classes.isSubclass(other, one);
    }

    private static String caughtBy(Edge edge) {
        return Objects.requireNonNullElse(Objects.requireNonNull(edge.handler).type, "java/lang/Throwable");
    }

    /** Of {@code throw new}. */
    private static @Nullable String exactType(Step step) {
        if (step.opcode() != Opcodes.ATHROW) {
            return null;
        }
        Step maker = step.operands.get(0).origin;
        return maker.opcode() == Opcodes.NEW && maker.result == step.operands.get(0)
                ? ((TypeInsnNode) maker.instruction).desc
                : null;
    }
}
