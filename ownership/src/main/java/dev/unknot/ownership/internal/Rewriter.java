package dev.unknot.ownership.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Puts a {@link Plan} into a method's code, and makes its exception table anew, an instruction at a time. */
final class Rewriter {
    private final Flow flow;
    private final Plan plan;
    private final Step start;
    private final InsnList code;
    private final Shadows shadows;
    private final List<TryCatchBlockNode> table = new ArrayList<>();
    private final Map<Step, Landing> landings = new LinkedHashMap<>();
    private final Landing exit;
    private final LabelNode[] ends;

    Rewriter(Flow flow, Plan plan, Step start) {
        this.flow = flow;
        this.plan = plan;
        this.start = start;
        code = flow.method().instructions;
        shadows = new Shadows(flow.method(), plan);
        exit = new Landing(shadows, table);
        ends = new LabelNode[flow.steps().size()];
        Arrays.setAll(ends, i -> new LabelNode());
    }

    void run() {
        code.insert(ends[0]);
        flow.steps().stream().skip(start.index).forEach(this::rewrite);
        code.set(start.instruction, new VarInsnNode(Opcodes.ASTORE, shadows.mutator));
        landings.forEach(this::putBefore);
        if (exit.isUsed()) {
            code.add(exit.code);
            code.add(new InsnNode(Opcodes.ATHROW));
        }
        shadows.fill(code, step -> ends[step.index]);
        flow.method().tryCatchBlocks = table;
    }

    private void putBefore(Step handler, Landing landing) {
        LabelNode label = handler.incoming.stream()
                .flatMap(edge -> Stream.ofNullable(edge.handler))
                .findFirst()
                .orElseThrow()
                .handler;
        // Generated code may also fall into a handler.
        if (handler.incoming.stream().anyMatch(edge -> edge.handler == null)) {
            landing.code.insert(new JumpInsnNode(Opcodes.GOTO, label));
        }
        code.insertBefore(label, landing.code);
    }

    private void rewrite(Step step) {
        AbstractInsnNode instruction = step.instruction;
        InsnList before = new InsnList();
        InsnList after = new InsnList();
        count(before, step, plan.heldAt(step), new Transfer(plan.retainsBefore(step), List.of(), List.of()));
        after.add(ends[step.index]);
        if (step.mayThrow() && step != start) {
            LabelNode from = new LabelNode();
            before.add(from);
            cover(from, ends[step.index], step.handlers, plan.heldAfter(step, true));
        }
        List<LabelNode> targets = FlowBuilder.targetsOf(instruction);
        int firstJump = step.edges.size() - targets.size();
        if (firstJump > 0 || step.opcode() == Opcodes.GOTO) {
            cross(firstJump > 0 ? after : before, step.edges.get(0));
        }
        if (step.opcode() != Opcodes.GOTO && !targets.isEmpty()) {
            detour(step, targets, firstJump > 0, after);
        }
        code.insertBefore(instruction, before);
        code.insert(instruction, after);
    }

    /** Sends each jump that has work to do through a piece of code just after the instruction. */
    private void detour(Step step, List<LabelNode> targets, boolean fallsThrough, InsnList after) {
        InsnList detours = new InsnList();
        Map<LabelNode, LabelNode> by = new HashMap<>();
        for (int i = 0; i < targets.size(); i++) {
            LabelNode target = targets.get(i);
            if (by.putIfAbsent(target, target) == null) {
                InsnList piece = new InsnList();
                cross(piece, step.edges.get(fallsThrough ? i + 1 : i));
                if (piece.size() > 0) {
                    by.put(target, new LabelNode());
                    detours.add(by.get(target));
                    detours.add(piece);
                    detours.add(new JumpInsnNode(Opcodes.GOTO, target));
                }
            }
        }
        redirect(step.instruction, label -> by.getOrDefault(label, label));
        if (fallsThrough && detours.size() > 0) {
            LabelNode past = new LabelNode();
            after.add(new JumpInsnNode(Opcodes.GOTO, past));
            detours.add(past);
        }
        after.add(detours);
    }

    private void cross(InsnList out, Edge edge) {
        List<Value> held = plan.heldAfter(edge.from, false);
        count(out, edge.from, held, plan.transfer(held, edge));
    }

    /** A retain or release that throws is handled as if the step had, with the counts then in hand. */
    private void count(InsnList out, Step step, List<Value> held, Transfer transfer) {
        List<Value> inHand = new ArrayList<>(held);
        // A synchronized block's own handler would exit the monitor again.
        List<Edge> handlers = step.opcode() != Opcodes.MONITOREXIT
                ? step.handlers
                : step.handlers.stream()
                        .dropWhile(edge -> !edge.catchesAll())
                        .skip(1)
                        .toList();
        for (Value value : transfer.retains()) {
            addCovered(out, shadows.count(value, true), handlers, inHand);
            inHand.add(value);
        }
        for (Value value : transfer.releases()) {
            inHand.remove(value);
            List<Edge> possible = handlers.stream()
                    .filter(handler -> plan.canEnter(handler, inHand))
                    .toList();
            addCovered(out, shadows.count(value, false), possible, inHand);
        }
        out.add(shadows.move(transfer.moves()));
    }

    private void addCovered(InsnList out, InsnList piece, List<Edge> handlers, List<Value> inHand) {
        LabelNode from = new LabelNode();
        LabelNode to = new LabelNode();
        out.add(from);
        out.add(piece);
        out.add(to);
        cover(from, to, handlers, inHand);
    }

    private void cover(LabelNode from, LabelNode to, List<Edge> handlers, List<Value> inHand) {
        for (Edge edge : handlers) {
            TryCatchBlockNode block = Objects.requireNonNull(edge.handler);
            Landing landing = landings.computeIfAbsent(edge.to, unused -> new Landing(shadows, table));
            LabelNode entrance = landing.entrance(plan.transfer(inHand, edge));
            table.add(new TryCatchBlockNode(from, to, entrance, block.type));
            if (edge.catchesAll()) {
                return;
            }
        }
        if (!inHand.isEmpty()) {
            table.add(new TryCatchBlockNode(from, to, exit.entrance(Transfer.dropping(inHand)), null));
        }
    }

    private static void redirect(AbstractInsnNode instruction, UnaryOperator<LabelNode> to) {
        if (instruction instanceof JumpInsnNode jump) {
            jump.label = to.apply(jump.label);
        } else if (instruction instanceof TableSwitchInsnNode table) {
            table.dflt = to.apply(table.dflt);
            table.labels.replaceAll(to);
        } else if (instruction instanceof LookupSwitchInsnNode lookup) {
            lookup.dflt = to.apply(lookup.dflt);
            lookup.labels.replaceAll(to);
        }
    }
}
