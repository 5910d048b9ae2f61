package dev.unknot.bench;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/**
 * One JDK's section of the benchmarks page, and its chart. The rest of the page is left as it is.
 *
 * @param jdk the feature release
 * @param method the command and the hardware
 * @param outcomes the rows
 */
record Publication(int jdk, String method, List<Outcome> outcomes) {
    void writeTo(Path docs) throws IOException {
        Path page = docs.resolve("benchmarks.md");
        Files.writeString(page, replaceSection(Files.readString(page)));
        List<Outcome> withPeers = outcomes.stream()
                .filter(outcome -> !outcome.comparison().peer().isEmpty())
                .toList();
        Files.writeString(
                docs.resolve(chartFile()),
                new Chart("Unknot's speed over its fastest peer's, JDK " + jdk).of(withPeers));
    }

    /** Three significant digits. */
    static String figure(double value) {
        return figure(value, 3);
    }

    static String figure(double value, int digits) {
        return BigDecimal.valueOf(value)
                .round(new MathContext(digits))
                .stripTrailingZeros()
                .toPlainString();
    }

    private String replaceSection(String page) {
        String heading = "## JDK " + jdk + "\n";
        int start = page.indexOf(heading);
        if (start < 0) {
            return page + "\n" + heading + section();
        }
        int next = page.indexOf("\n## ", start);
        return page.substring(0, start) + heading + section() + (next < 0 ? "" : page.substring(next));
    }

    private String section() {
        StringBuilder text =
                new StringBuilder("\n" + method + "\n\n![The ratios below, as bars](" + chartFile() + ")\n\n");
        text.append("| Name | Ratio | Aim | Measured, in ns | Against |\n|---|---|---|---|---|\n");
        outcomes.forEach(outcome -> text.append(row(outcome)));
        for (Outcome outcome : outcomes) {
            if (outcome.comparison().name().equals("big-heap")) {
                text.append("\n| `big-heap` | Latency and memory |\n|---|---|\n");
                outcome.scores().forEach(score -> text.append("| " + score.name() + " | " + score.remark() + " |\n"));
            }
        }
        return text.toString();
    }

    private static String row(Outcome outcome) {
        Comparison comparison = outcome.comparison();
        Ratio ratio = outcome.ratio();
        return "| `%s` | **%s** (%s to %s) | %s | %s | %s |\n"
                .formatted(
                        comparison.name(),
                        figure(ratio.value()),
                        figure(ratio.low(), 2),
                        figure(ratio.high(), 2),
                        comparison.aim() == 0
                                ? ""
                                : figure(comparison.aim()) + (ratio.value() < comparison.aim() ? ", missed" : ""),
                        times(outcome, true),
                        times(outcome, false));
    }

    private static String times(Outcome outcome, boolean ours) {
        return outcome.scores().stream()
                .filter(score -> score.name().equals(outcome.comparison().ours()) == ours)
                .map(score -> ((score.name().equals("unknot") ? "" : score.name() + " ") + score.variant()).strip()
                        + " " + figure(score.nanos()) + " ± " + figure((score.high() - score.low()) / 2, 1))
                .map(String::strip)
                .collect(Collectors.joining("<br>"));
    }

    private String chartFile() {
        return "benchmarks-jdk" + jdk + ".svg";
    }
}
