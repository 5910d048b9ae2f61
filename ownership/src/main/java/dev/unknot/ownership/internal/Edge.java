package dev.unknot.ownership.internal;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.analysis.Frame;

/** A way from one step to another. The values on it are those after the first step. */
final class Edge {
    final Step from;
    final Step to;
    /** For a way into a handler. */
    final @Nullable TryCatchBlockNode handler;

    Edge(Step from, Step to, @Nullable TryCatchBlockNode handler) {
        this.from = from;
        this.to = to;
        this.handler = handler;
    }

    /** What a value at the far end is at the near end. */
    Value source(Value value) {
        if (!value.isJoinAt(to)) {
            return value;
        }
        Frame<Value> frame = from.after();
        int stackIndex = value.slot - frame.getLocals();
        return (stackIndex < 0 ? frame.getLocal(value.slot) : frame.getStack(stackIndex)).resolved();
    }

    /** The same for a set of values, by id. */
    BitSet sources(BitSet values) {
        BitSet sources = (BitSet) values.clone();
        to.joins.forEach(join -> sources.clear(join.id));
        for (Value join : to.joins) {
            if (values.get(join.id)) {
                sources.set(source(join).id);
            }
        }
        return sources;
    }

    boolean catchesAll() {
        return handler != null && (handler.type == null || handler.type.equals("java/lang/Throwable"));
    }

    /** For a test against zero: whether this is the way that zero takes. */
    boolean isForZero() {
        return (from.edges.get(0) == this) == (from.opcode() == Opcodes.IFNE);
    }

    /** The reference that the test on this edge has shown to be null or an immediate, if there is one. */
    @Nullable
    Value uncounted() {
        if (handler != null || !from.testsZero() || from.operands.get(0).kind == Value.Kind.JOIN) {
            return null;
        }
        Step test = from.operands.get(0).origin;
        if (test.opcode() == Opcodes.LCMP && isForZero()) {
            Value left = test.operands.get(0);
            Value right = test.operands.get(1);
            return isUncounted(right) ? left : isUncounted(left) ? right : null;
        }
        return test.calls(Names.REFS, isForZero() ? "isObject" : "isImmediate") ? test.operands.get(0) : null;
    }

    private static boolean isUncounted(Value value) {
        return value.kind == Value.Kind.ZERO || value.kind == Value.Kind.IMMEDIATE;
    }
}
