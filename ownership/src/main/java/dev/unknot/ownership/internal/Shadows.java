package dev.unknot.ownership.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * The new local variables of a method. Each value that is counted has a copy in one, because the method's own code may
 * overwrite it, or have it only on the operand stack, which an exception clears. The JIT sees through the copies.
 */
final class Shadows {
    final int mutator;
    final int exception;

    private final Map<Value, Integer> slots = new LinkedHashMap<>();
    /** For each pair of slots, the steps at which it is taken. Sharing them keeps a long method's frame small. */
    private final List<BitSet> taken = new ArrayList<>();

    private final Plan plan;

    Shadows(MethodNode method, Plan plan) {
        this.plan = plan;
        mutator = method.maxLocals;
        exception = mutator + 1;
    }

    InsnList count(Value value, boolean retain) {
        InsnList code = new InsnList();
        code.add(new VarInsnNode(Opcodes.ALOAD, mutator));
        code.add(load(value));
        code.add(new MethodInsnNode(
                Opcodes.INVOKEINTERFACE, Names.MUTATOR, retain ? "retain" : "release", retain ? "(J)J" : "(J)V"));
        if (retain) {
            code.add(new InsnNode(Opcodes.POP2));
        }
        return code;
    }

    /** Equal for transfers that have the same code. */
    List<?> inSlots(Transfer transfer) {
        return List.of(
                transfer.retains().stream().map(this::slotOf).toList(),
                transfer.releases().stream().map(this::slotOf).toList(),
                needed(transfer.moves()).stream()
                        .map(move -> List.of(move.from().isCounted() ? slotOf(move.from()) : -1, slotOf(move.to())))
                        .toList());
    }

    /** Through the operand stack, for one join may be another's input. */
    InsnList move(List<Transfer.Move> all) {
        List<Transfer.Move> moves = needed(all);
        InsnList code = new InsnList();
        moves.forEach(move -> code.add(load(move.from())));
        for (int i = moves.size() - 1; i >= 0; i--) {
            code.add(new VarInsnNode(Opcodes.LSTORE, slotOf(moves.get(i).to())));
        }
        return code;
    }

    private List<Transfer.Move> needed(List<Transfer.Move> moves) {
        return moves.stream()
                .filter(move -> !move.from().isCounted() || slotOf(move.from()) != slotOf(move.to()))
                .toList();
    }

    /** Once all other code is made: copies each value where it is made, after the label that the function gives. */
    void fill(InsnList code, Function<Step, LabelNode> endOf) {
        slots.forEach((value, slot) -> {
            if (value.kind != Value.Kind.JOIN) {
                InsnList copy = new InsnList();
                copy.add(
                        value.origin.index == 0
                                ? new VarInsnNode(Opcodes.LLOAD, value.slot)
                                : new InsnNode(Opcodes.DUP2));
                copy.add(new VarInsnNode(Opcodes.LSTORE, slot));
                code.insert(endOf.apply(value.origin), copy);
            }
        });
    }

    private AbstractInsnNode load(Value value) {
        return value.isCounted() ? new VarInsnNode(Opcodes.LLOAD, slotOf(value)) : new InsnNode(Opcodes.LCONST_0);
    }

    private int slotOf(Value value) {
        return slots.computeIfAbsent(value, unused -> {
            BitSet span = plan.spanOf(value);
            int pair = 0;
            while (pair < taken.size() && taken.get(pair).intersects(span)) {
                pair++;
            }
            if (pair == taken.size()) {
                taken.add(new BitSet());
            }
            taken.get(pair).or(span);
            return exception + 1 + 2 * pair;
        });
    }
}
