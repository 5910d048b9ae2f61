package dev.unknot.examples.graph;

import java.util.Arrays;
import org.agrona.collections.IntArrayList;

/** A directed graph whose nodes are numbered from zero. Edges keep their order, and their duplicates. */
final class EdgeList {
    /** Node n's edges are those from {@code starts[n]} up to {@code starts[n + 1]}. */
    private final int[] starts;

    private final int[] targets;

    EdgeList(int nodes, IntArrayList holders, IntArrayList held) {
        starts = new int[nodes + 1];
        targets = new int[holders.size()];
        holders.forEachInt(holder -> starts[holder + 1]++);
        Arrays.parallelPrefix(starts, Integer::sum);
        int[] next = starts.clone();
        for (int edge = 0; edge < targets.length; edge++) {
            targets[next[holders.getInt(edge)]++] = held.getInt(edge);
        }
    }

    int nodes() {
        return starts.length - 1;
    }

    int edges() {
        return targets.length;
    }

    int degree(int node) {
        return starts[node + 1] - starts[node];
    }

    int target(int node, int index) {
        return targets[starts[node] + index];
    }
}
