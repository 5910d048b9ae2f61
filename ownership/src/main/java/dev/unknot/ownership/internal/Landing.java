package dev.unknot.ownership.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * The code between a throw and one handler, or the method's caller. Each place that can throw has its own counts in
 * hand, and so its own way in; ways that end alike share their ends. The first exception wins: one from a release here
 * is dropped, so that the other releases and the handler still run.
 */
final class Landing {
    /** Each new piece goes in front, so all jumps are forward. */
    final InsnList code = new InsnList();

    private final Shadows shadows;
    private final List<TryCatchBlockNode> table;
    private final LabelNode end = new LabelNode();
    private final Map<List<?>, LabelNode> entrances = new HashMap<>();
    private final Map<List<?>, LabelNode> remainders = new HashMap<>();

    /** The code falls out at its end, with the exception on the stack. */
    Landing(Shadows shadows, List<TryCatchBlockNode> table) {
        this.shadows = shadows;
        this.table = table;
        code.add(end);
        code.add(new VarInsnNode(Opcodes.ALOAD, shadows.exception));
    }

    boolean isUsed() {
        return !entrances.isEmpty();
    }

    /** A label for the exception table. Nothing jumps to one, or HotSpot's first compiler would refuse the method. */
    LabelNode entrance(Transfer transfer) {
        return entrances.computeIfAbsent(shadows.inSlots(transfer), unused -> {
            InsnList piece = new InsnList();
            piece.add(new VarInsnNode(Opcodes.ASTORE, shadows.exception));
            return prepend(piece, remainder(transfer));
        });
    }

    private LabelNode remainder(Transfer transfer) {
        LabelNode start = transfer.isEmpty() ? end : remainders.get(shadows.inSlots(transfer));
        if (start != null) {
            return start;
        }
        if (transfer.countsNothing()) {
            start = prepend(shadows.move(transfer.moves()), end);
        } else {
            boolean retain = !transfer.retains().isEmpty();
            LabelNode next = remainder(transfer.rest());
            InsnList drop = new InsnList();
            drop.add(new InsnNode(Opcodes.POP));
            LabelNode failed = prepend(drop, next);
            InsnList count = shadows.count((retain ? transfer.retains() : transfer.releases()).get(0), retain);
            LabelNode counted = new LabelNode();
            count.add(counted);
            start = prepend(count, next);
            // A refused retain was of a dead object, and no harm. After an error, going on could free a live one.
            table.add(new TryCatchBlockNode(start, counted, failed, retain ? "java/lang/RuntimeException" : null));
        }
        remainders.put(shadows.inSlots(transfer), start);
        return start;
    }

    private LabelNode prepend(InsnList piece, LabelNode next) {
        LabelNode start = new LabelNode();
        piece.insert(start);
        if (code.getFirst() != next) {
            piece.add(new JumpInsnNode(Opcodes.GOTO, next));
        }
        code.insert(piece);
        return start;
    }
}
