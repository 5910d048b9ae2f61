package dev.unknot.bench;

import java.util.List;
import java.util.Locale;

/** Ratios as SVG bars on a logarithmic axis, so that twice as fast and twice as slow are equally long. */
final class Chart {
    private static final int WIDTH = 780;
    private static final int LABELS = 250;
    private static final int TOP = 64;
    private static final int ROW = 26;
    // The axis runs from 2 to the power of one to 2 to the power of the other.
    private static final int LEAST = -4;
    private static final int MOST = 6;
    private static final double OCTAVE = (WIDTH - LABELS - 70.0) / (MOST - LEAST);

    private final StringBuilder svg = new StringBuilder();
    private final String title;

    Chart(String title) {
        this.title = title;
    }

    String of(List<Outcome> outcomes) {
        int bottom = TOP + ROW * outcomes.size();
        add("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 " + WIDTH + " " + (bottom + 30) + "' width='" + WIDTH
                + "' font-family='sans-serif' font-size='13' role='img'>");
        add("<title>" + title + "</title><rect width='100%' height='100%' fill='white'/>");
        text(12, 24, "font-size='16' font-weight='bold'", title);
        text(
                12,
                44,
                "fill='#555'",
                "Right of 1, Unknot is faster. Whiskers span the quartiles; a diamond marks the aim.");
        for (int power = LEAST; power <= MOST; power++) {
            double x = x(Math.scalb(1.0, power));
            line(x, TOP, x, bottom, power == 0 ? "#333" : "#ddd");
            text(x, bottom + 18, "text-anchor='middle' fill='#555'", (power < 0 ? "1/" : "") + (1 << Math.abs(power)));
        }
        for (int i = 0; i < outcomes.size(); i++) {
            bar(outcomes.get(i), TOP + ROW * (i + 0.5));
        }
        add("</svg>");
        return svg.toString();
    }

    private void bar(Outcome outcome, double y) {
        Comparison comparison = outcome.comparison();
        Ratio ratio = outcome.ratio();
        text(12, y + 4, "", comparison.name() + " <tspan fill='#666'>against " + comparison.peer() + "</tspan>");
        add("<rect x='" + px(Math.min(x(1), x(ratio.value()))) + "' y='" + px(y - 8) + "' width='"
                + px(Math.abs(x(ratio.value()) - x(1))) + "' height='16' fill='"
                + (ratio.value() >= 1 ? "#6baed6" : "#fdae6b") + "'/>");
        line(x(ratio.low()), y, x(ratio.high()), y, "#111");
        if (comparison.aim() > 0) {
            add("<path d='M" + px(x(comparison.aim())) + " " + px(y - 5)
                    + "l5 5-5 5-5-5z' fill='none' stroke='#111'/>");
        }
        text(WIDTH - 12, y + 4, "text-anchor='end' font-weight='bold'", Publication.figure(ratio.value()));
    }

    private static double x(double ratio) {
        double power = Math.log(ratio) / Math.log(2);
        return LABELS + OCTAVE * (Math.max(LEAST, Math.min(MOST, power)) - LEAST);
    }

    private void line(double x1, double y1, double x2, double y2, String colour) {
        add("<path d='M" + px(x1) + " " + px(y1) + "L" + px(x2) + " " + px(y2) + "' stroke='" + colour + "'/>");
    }

    private void text(double x, double y, String style, String content) {
        add("<text x='" + px(x) + "' y='" + px(y) + "' " + style + ">" + content + "</text>");
    }

    private void add(String element) {
        svg.append(element).append('\n');
    }

    private static String px(double value) {
        return String.format(Locale.ROOT, "%.1f", value);
    }
}
