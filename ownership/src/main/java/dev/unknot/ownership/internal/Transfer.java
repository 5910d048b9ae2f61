package dev.unknot.ownership.internal;

import java.util.Comparator;
import java.util.List;

/**
 * What to do on one edge, in this order, so that nothing is released before what leans on it has a count.
 *
 * @param retains the values that gain a count
 * @param releases those that lose one
 * @param moves the joins that take their inputs, all at once
 */
record Transfer(List<Value> retains, List<Value> releases, List<Move> moves) {
    /** One join's input. */
    record Move(Value from, Value to) {}

    /** Out of the method. */
    static Transfer dropping(List<Value> held) {
        return new Transfer(List.of(), newestFirst(held), List.of());
    }

    /** As a scope would release them. It also lets the ways out of a method share their ends. */
    static List<Value> newestFirst(List<Value> values) {
        return values.stream()
                .sorted(Comparator.comparingInt((Value value) -> value.origin.index)
                        .thenComparingInt(value -> value.id)
                        .reversed())
                .toList();
    }

    boolean countsNothing() {
        return retains.isEmpty() && releases.isEmpty();
    }

    boolean isEmpty() {
        return countsNothing() && moves.isEmpty();
    }

    /** Less its first retain or release. */
    Transfer rest() {
        return retains.isEmpty()
                ? new Transfer(retains, releases.subList(1, releases.size()), moves)
                : new Transfer(retains.subList(1, retains.size()), releases, moves);
    }
}
