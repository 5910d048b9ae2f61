package dev.unknot.ownership.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;

/**
 * Decides on which values the method <em>holds</em> a count as each step starts. The retains and releases are then just
 * the differences along each edge.
 *
 * <pre>
 * held(step) = kept(step) and live(step)
 * a live value that is not held has live anchors, and if it is fragile, nothing has been freed since it was loaded
 * </pre>
 *
 * An owned value is kept from its making. A fragile one is kept from the first step that could free it, and a join when
 * it cannot lean on its inputs. The sets only grow, so the search ends.
 */
final class Plan {
    private final Flow flow;
    private final Step start;
    /** The values that some later step uses itself. */
    private final BitSet[] used;
    /** Those, and the anchors of the ones not kept. */
    private BitSet[] live;

    private final BitSet[] kept;
    /** The values made on every way to each step. */
    private final BitSet[] made;
    /** For each join that is not kept, the held values that keep its inputs alive. */
    private final Map<Value, Set<Value>> joinAnchors = new HashMap<>();

    Plan(Flow flow, Step start) {
        this.flow = flow;
        this.start = start;
        used = flow.liveness(this::addUses);
        kept = flow.emptySets();
        made = findMade();
        flow.parameters().stream()
                .filter(parameter -> parameter.kind == Value.Kind.OWNED)
                .forEach(parameter -> kept[0].set(parameter.id));
        flow.steps().forEach(this::keepWhatItEndangers);
        do {
            do {
                spreadKept();
                anchorJoins();
            } while (keepJoinsThatMustOwn());
            live = flow.liveness((step, wanted) -> {
                addUses(step, wanted);
                addAnchors(step, wanted);
            });
        } while (keepAcrossOwnReleases() || keepUnderMonitors());
    }

    List<Value> heldAt(Step step) {
        BitSet held = (BitSet) kept[step.index].clone();
        held.and(live[step.index]);
        return flow.in(held).stream().filter(Value::isCounted).toList();
    }

    /** The steps that make a value or have it live, by index. */
    BitSet spanOf(Value value) {
        BitSet span = new BitSet();
        span.set(value.origin.index);
        IntStream.range(0, live.length).filter(i -> live[i].get(value.id)).forEach(span::set);
        return span;
    }

    /** The counts to add before a step steals them. It takes the method's own count of what nothing else wants. */
    List<Value> retainsBefore(Step step) {
        List<Value> retains = new ArrayList<>(counted(step.stolen));
        movedInto(step).forEach(retains::remove);
        return retains;
    }

    /** The counts that are left once a step has returned, or thrown. */
    List<Value> heldAfter(Step step, boolean threw) {
        List<Value> held = new ArrayList<>(heldAt(step));
        held.removeAll(movedInto(step));
        if (!threw && step.result != null && step.result.kind == Value.Kind.OWNED) {
            held.add(step.result);
        }
        return held;
    }

    /** From the counts in hand to those that the edge's far end holds. */
    Transfer transfer(List<Value> inHand, Edge edge) {
        List<Value> spare = new ArrayList<>(inHand);
        List<Value> retains = new ArrayList<>();
        for (Value wanted : heldAt(edge.to)) {
            if (!spare.remove(edge.source(wanted))) {
                retains.add(edge.source(wanted));
            }
        }
        Value uncounted = edge.uncounted();
        retains.removeIf(value -> value == uncounted || !value.isCounted());
        spare.removeIf(value -> value == uncounted);
        List<Transfer.Move> moves = edge.to.joins.stream()
                .filter(join -> live[edge.to.index].get(join.id) && join.isCounted() && edge.source(join) != join)
                .map(join -> new Transfer.Move(edge.source(join), join))
                .toList();
        return new Transfer(retains, Transfer.newestFirst(spare), moves);
    }

    /** Whether all that a handler uses is still good, once some counts on the way out of a step have been released. */
    boolean canEnter(Edge handler, List<Value> inHand) {
        return flow.in(handler.sources(live[handler.to.index])).stream()
                .allMatch(value -> isGood(handler.from, value, inHand));
    }

    private boolean isGood(Step step, Value value, List<Value> inHand) {
        return !value.isCounted()
                || inHand.contains(value)
                || (!isKeptAfter(step, value)
                        && !value.isFragile()
                        && anchorsOf(value).stream().allMatch(anchor -> isGood(step, anchor, inHand)));
    }

    private List<Value> movedInto(Step step) {
        if (step.stolen.isEmpty()) {
            return List.of();
        }
        BitSet wanted = Flow.wantedAfter(step, live);
        if (step.effect != Effect.STORES) {
            step.borrowed.forEach(value -> wanted.set(value.id));
        }
        addAnchors(step, wanted);
        return heldAt(step).stream()
                .filter(value -> step.stolen.contains(value) && !wanted.get(value.id))
                .toList();
    }

    private void addUses(Step step, BitSet wanted) {
        counted(step.borrowed).forEach(value -> wanted.set(value.id));
        counted(step.stolen).forEach(value -> wanted.set(value.id));
        // There is no mutator to release with until here.
        if (step == start) {
            counted(flow.parameters()).forEach(value -> wanted.set(value.id));
        }
    }

    private void addAnchors(Step step, BitSet wanted) {
        for (Deque<Value> work = new ArrayDeque<>(flow.in(wanted)); !work.isEmpty(); ) {
            Value value = work.pop();
            for (Value anchor : kept[step.index].get(value.id) ? List.<Value>of() : anchorsOf(value)) {
                if (!wanted.get(anchor.id)) {
                    wanted.set(anchor.id);
                    work.push(anchor);
                }
            }
        }
    }

    private Collection<Value> anchorsOf(Value value) {
        return value.kind == Value.Kind.JOIN ? joinAnchors.getOrDefault(value, Set.of()) : counted(value.lenders);
    }

    private void keepWhatItEndangers(Step step) {
        if (step.effect.mayFree()) {
            keepFragile(step, flow.in(Flow.wantedAfter(step, used)));
        }
        if (step.effect == Effect.UNKNOWN) {
            keepFragile(step, step.borrowed);
        }
        // So that nothing else is held when it returns.
        if (step.returns()) {
            counted(step.stolen).forEach(value -> kept[step.index].set(value.id));
        }
    }

    /** A release can run a finalizer, which can store anywhere. */
    private boolean keepAcrossOwnReleases() {
        List<Step> afterARelease = flow.steps().stream()
                .filter(step -> !step.returns())
                .flatMap(step -> step.allEdges().stream())
                .filter(edge -> !transfer(heldAfter(edge.from, edge.handler != null), edge)
                        .releases()
                        .isEmpty())
                .map(edge -> edge.to)
                .toList();
        boolean changed = false;
        for (Step step : afterARelease) {
            changed |= keepFragile(step, flow.in(used[step.index]));
        }
        return changed;
    }

    /** A retain on the way to a handler has no handler for errors, and HotSpot compiles none such under a monitor. */
    private boolean keepUnderMonitors() {
        Map<Step, List<Value>> early = new HashMap<>();
        for (Step step : flow.steps()) {
            if (step.handlers.stream().anyMatch(this::exitsAMonitor)) {
                early.put(
                        step,
                        step.handlers.stream()
                                .flatMap(edge -> transfer(heldAfter(step, true), edge).retains().stream())
                                .filter(value -> !kept[step.index].get(value.id))
                                .toList());
            }
        }
        early.forEach((step, values) -> {
            // Before the block's first step there is no handler yet, so the count is taken before the monitor.
            int index = flow.steps().get(step.index - 1).opcode() == Opcodes.MONITORENTER ? step.index - 1 : step.index;
            values.forEach(value -> kept[index].set(value.id));
        });
        return early.values().stream().anyMatch(values -> !values.isEmpty());
    }

    /** Such a handler stores the exception, loads the lock, and exits. */
    private boolean exitsAMonitor(Edge handler) {
        return flow.steps().stream()
                .skip(handler.to.index)
                .limit(3)
                .anyMatch(step -> step.opcode() == Opcodes.MONITOREXIT);
    }

    private boolean keepFragile(Step step, List<Value> values) {
        int before = kept[step.index].cardinality();
        values.stream().filter(Value::isFragile).forEach(value -> kept[step.index].set(value.id));
        return kept[step.index].cardinality() != before;
    }

    /** What is kept on one way to a step is kept there, until it is made anew. */
    private void spreadKept() {
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Step step : flow.steps()) {
                for (Edge edge : step.allEdges()) {
                    BitSet arriving = (BitSet) kept[step.index].clone();
                    if (step.result != null) {
                        arriving.set(step.result.id, step.result.kind == Value.Kind.OWNED);
                    }
                    edge.to.joins.forEach(join -> arriving.clear(join.id));
                    arriving.andNot(kept[edge.to.index]);
                    changed |= !arriving.isEmpty();
                    kept[edge.to.index].or(arriving);
                }
            }
        }
    }

    private boolean isKeptAfter(Step step, Value value) {
        return value == step.result ? value.kind == Value.Kind.OWNED : kept[step.index].get(value.id);
    }

    private List<Value> leaningJoins() {
        return flow.steps().stream()
                .flatMap(step -> step.joins.stream())
                .filter(join -> join.isCounted()
                        && used[join.origin.index].get(join.id)
                        && !kept[join.origin.index].get(join.id))
                .toList();
    }

    private void anchorJoins() {
        joinAnchors.clear();
        List<Value> joins = leaningJoins();
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Value join : joins) {
                Set<Value> anchors = new LinkedHashSet<>();
                join.origin.incoming.forEach(edge -> findHeld(edge.from, edge.source(join), anchors, new HashSet<>()));
                changed |= joinAnchors
                        .computeIfAbsent(join, unused -> new LinkedHashSet<>())
                        .addAll(anchors);
            }
        }
    }

    private void findHeld(Step after, Value value, Set<Value> found, Set<Value> seen) {
        if (isKeptAfter(after, value)) {
            found.add(value);
        } else if (seen.add(value)) {
            anchorsOf(value).forEach(anchor -> findHeld(after, anchor, found, seen));
        }
    }

    private boolean keepJoinsThatMustOwn() {
        List<Value> owning = leaningJoins().stream()
                .filter(join -> !anchorsOf(join).stream().allMatch(anchor -> isHeldOnEveryWayTo(join.origin, anchor))
                        || (inheritsACount(join) && !onlyWalks(join)))
                .toList();
        owning.forEach(join -> kept[join.origin.index].set(join.id));
        return !owning.isEmpty();
    }

    private boolean isHeldOnEveryWayTo(Step step, Value value) {
        return made[step.index].get(value.id)
                && !value.isJoinAt(step)
                && step.incoming.stream().allMatch(edge -> isKeptAfter(edge.from, value));
    }

    private boolean inheritsACount(Value join) {
        return join.origin.incoming.stream()
                .anyMatch(edge -> isKeptAfter(edge.from, edge.source(join))
                        && !used[join.origin.index].get(edge.source(join).id));
    }

    /** A cursor that only reads a structure does better to keep its root alive than to count each place. */
    private boolean onlyWalks(Value join) {
        return join.isFragile()
                && flow.steps().stream().noneMatch(step -> step.stolen.contains(join) || kept[step.index].get(join.id));
    }

    private BitSet[] findMade() {
        BitSet[] sets = flow.emptySets();
        Arrays.stream(sets).skip(1).forEach(set -> set.set(0, flow.values().size()));
        flow.parameters().forEach(parameter -> sets[0].set(parameter.id));
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Step step : flow.steps()) {
                for (Edge edge : step.allEdges()) {
                    BitSet arriving = (BitSet) sets[step.index].clone();
                    if (step.result != null && edge.handler == null) {
                        arriving.set(step.result.id);
                    }
                    edge.to.joins.forEach(join -> arriving.set(join.id));
                    int before = sets[edge.to.index].cardinality();
                    sets[edge.to.index].and(arriving);
                    changed |= sets[edge.to.index].cardinality() != before;
                }
            }
        }
        return sets;
    }

    private static List<Value> counted(List<Value> values) {
        return values.stream().filter(Value::isCounted).toList();
    }
}
