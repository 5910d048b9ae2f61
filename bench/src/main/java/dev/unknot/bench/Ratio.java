package dev.unknot.bench;

import java.util.Comparator;
import java.util.List;

/**
 * Our speed over a peer's, so above 1 we are faster.
 *
 * @param ours our score
 * @param peer the peer's, for the same variant
 */
record Ratio(Score ours, Score peer) {
    /** The worst variant against its fastest peer. */
    static Ratio worst(List<Score> scores, String ours) {
        return scores.stream()
                .filter(our -> our.name().equals(ours))
                .flatMap(our -> scores.stream()
                        .filter(peer ->
                                !peer.name().equals(ours) && peer.variant().equals(our.variant()))
                        .map(peer -> new Ratio(our, peer)))
                .min(Comparator.comparingDouble(Ratio::value))
                .orElseThrow();
    }

    double value() {
        return peer.nanos() / ours.nanos();
    }

    /** Our slow quartile against the peer's fast one. */
    double low() {
        return peer.low() / ours.high();
    }

    double high() {
        return peer.high() / ours.low();
    }
}
