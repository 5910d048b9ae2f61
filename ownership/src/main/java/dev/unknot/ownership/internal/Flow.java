package dev.unknot.ownership.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * A method as steps and values. Each value is made in one place, so a copy to another variable is no event, and a value
 * on the operand stack is like any other.
 *
 * @param method the code
 * @param contract its annotations
 * @param steps in the order of the code, after one that does nothing and makes the parameters
 * @param values by id
 * @param parameters without the receiver
 */
record Flow(MethodNode method, Contract contract, List<Step> steps, List<Value> values, List<Value> parameters) {
    Step entry() {
        return steps.get(0);
    }

    List<Value> in(BitSet ids) {
        return ids.stream().mapToObj(values::get).toList();
    }

    /**
     * The values that are still wanted as each step starts, by its index.
     *
     * @param wants adds a step's own wants to those of the steps after it
     */
    BitSet[] liveness(BiConsumer<Step, BitSet> wants) {
        BitSet[] live = emptySets();
        for (boolean changed = true; changed; ) {
            changed = false;
            for (int i = steps.size() - 1; i >= 0; i--) {
                BitSet wanted = wantedAfter(steps.get(i), live);
                wants.accept(steps.get(i), wanted);
                changed |= !wanted.equals(live[i]);
                live[i] = wanted;
            }
        }
        return live;
    }

    /** On any way out of the step, and not made by it. */
    static BitSet wantedAfter(Step step, BitSet[] live) {
        BitSet wanted = new BitSet();
        if (step.returns()) {
            return wanted;
        }
        step.allEdges().forEach(edge -> wanted.or(edge.sources(live[edge.to.index])));
        // A handler wants a variable right up to its store, or a release just before could not be handled.
        if (step.overwritten != null) {
            int slot = ((VarInsnNode) step.instruction).var;
            for (Edge edge : step.handlers) {
                if (edge.to.joins.stream().anyMatch(join -> join.slot == slot && live[edge.to.index].get(join.id))) {
                    wanted.set(step.overwritten.resolved().id);
                }
            }
        }
        if (step.result != null) {
            wanted.clear(step.result.id);
        }
        return wanted;
    }

    /** One for each step. */
    BitSet[] emptySets() {
        BitSet[] sets = new BitSet[steps.size()];
        Arrays.setAll(sets, i -> new BitSet());
        return sets;
    }
}
