package dev.unknot.bench;

import java.util.List;

/**
 * A comparison, measured.
 *
 * @param comparison what was measured
 * @param scores ours and the peers'
 */
record Outcome(Comparison comparison, List<Score> scores) {
    Ratio ratio() {
        return Ratio.worst(scores, comparison.ours());
    }
}
