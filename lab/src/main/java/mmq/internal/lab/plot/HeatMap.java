package mmq.internal.lab.plot;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The returns of cross-play, as SVG. */
public final class HeatMap {
  private static final int CELL = 64;
  private static final int MARGIN = 16;

  /** A monospaced letter at the map's font size. */
  private static final int LETTER = 8;

  /** One hue, from the lowest return to the highest, so that the map reads in grey too. */
  private static final int[] LIGHT = {247, 251, 255};

  private static final int[] DARK = {8, 48, 107};

  private HeatMap() {}

  /** Rows and columns have the same runs. */
  public static String of(List<String> runs, double[][] returns) {
    int names = LETTER * runs.stream().mapToInt(String::length).max().orElse(0);
    int start = 3 * MARGIN + names;
    int end = start + CELL * runs.size();
    int middle = (start + end) / 2;
    StringBuilder svg = new StringBuilder();
    draw(
        svg,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%<d' viewBox='0 0 %<d %<d'",
        end + MARGIN);
    draw(svg, "font-family='monospace' font-size='13'><title>Mean return in cross-play</title>");
    draw(svg, "<rect width='100%%' height='100%%' fill='white'/>");
    draw(svg, "<text x='%d' y='%d' text-anchor='middle'>other seats</text>", middle, MARGIN + 4);
    draw(
        svg,
        "<text transform='translate(%d %d) rotate(-90)' text-anchor='middle'>seat 0</text>",
        MARGIN + 4,
        middle);
    DoubleSummaryStatistics range =
        Arrays.stream(returns).flatMapToDouble(Arrays::stream).summaryStatistics();
    for (int row = 0; row < runs.size(); row++) {
      int place = start + CELL * row + CELL / 2 + 4;
      String name = Svg.escaped(runs.get(row));
      draw(svg, "<text x='%d' y='%d' text-anchor='end'>%s</text>", start - LETTER, place, name);
      draw(
          svg,
          "<text transform='translate(%d %d) rotate(-90)'>%s</text>",
          place,
          start - LETTER,
          name);
      for (int column = 0; column < runs.size(); column++) {
        double value = returns[row][column];
        double width = range.getMax() - range.getMin();
        double share = width == 0 ? 0.5 : (value - range.getMin()) / width;
        int x = start + CELL * column;
        draw(
            svg,
            "<rect x='%d' y='%d' width='%d' height='%<d' fill='%s' stroke='#888'/>",
            x,
            start + CELL * row,
            CELL,
            colour(share));
        draw(
            svg,
            "<text x='%d' y='%d' text-anchor='middle' fill='%s'>%s</text>",
            x + CELL / 2,
            place,
            share > 0.55 ? "white" : "black",
            String.format(Locale.ROOT, Math.abs(value) < 100 ? "%.2f" : "%.0f", value));
      }
    }
    return svg + "</svg>\n";
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation's library is not ours to depend on.
  private static void draw(StringBuilder svg, String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private static String colour(double share) {
    return IntStream.range(0, 3)
        .mapToObj(i -> "%02x".formatted(Math.round(LIGHT[i] + share * (DARK[i] - LIGHT[i]))))
        .collect(Collectors.joining("", "#", ""));
  }
}
