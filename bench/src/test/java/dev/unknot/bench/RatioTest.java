package dev.unknot.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class RatioTest {
    @Test
    void ratioIsTheWorstVariantAgainstItsFastestPeer() {
        List<Score> scores = List.of(
                score("ours", "a", 1, 2, 90),
                score("slow", "a", 20),
                score("fast", "a", 8),
                score("ours", "b", 10),
                score("slow", "b", 30));
        assertThat(Ratio.worst(scores, "ours").value()).isEqualTo(3);
        assertThat(Ratio.worst(scores.subList(0, 3), "ours").value()).isEqualTo(4);
    }

    @Test
    void savedScoreComesBackTheSame() {
        Score score = score("ours", "", 1.25, 2, 90);
        assertThat(Score.fromRow(score.toRow())).isEqualTo(score);
    }

    static Score score(String name, String variant, double... iterations) {
        return Score.of(name, variant, Arrays.stream(iterations), "");
    }
}
