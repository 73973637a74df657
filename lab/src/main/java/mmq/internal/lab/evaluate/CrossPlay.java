package mmq.internal.lab.evaluate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mmq.internal.io.Csv;
import mmq.internal.text.Numbers;

/**
 * How agents that never trained together do as a team.
 *
 * @param returns by the run whose agent takes seat 0, then by the run whose agents take the others
 */
record CrossPlay(List<String> runs, double[][] returns) {
  private static final int CELL = 64;
  private static final int MARGIN = 16;

  /** A monospaced letter at the map's font size. */
  private static final int LETTER = 8;

  /** One hue, from the lowest return to the highest, so that the map reads in grey too. */
  private static final int[] LIGHT = {247, 251, 255};

  private static final int[] DARK = {8, 48, 107};

  /** Every pairing plays the same episodes. */
  static CrossPlay of(List<String> runs, List<SavedTeam> teams, Court court)
      throws InterruptedException {
    double[][] returns = new double[teams.size()][teams.size()];
    for (int row = 0; row < teams.size(); row++) {
      for (int column = 0; column < teams.size(); column++) {
        returns[row][column] = court.play(teams.get(column).ledBy(teams.get(row))).getMeanReturn();
      }
    }
    return new CrossPlay(runs, returns);
  }

  String toCsv() {
    List<String> header = new ArrayList<>(List.of("seat_0"));
    runs.forEach(run -> header.add(Csv.asText(run)));
    StringBuilder csv = new StringBuilder(Csv.line(header));
    for (int row = 0; row < runs.size(); row++) {
      List<String> cells = new ArrayList<>(List.of(header.get(row + 1)));
      Arrays.stream(returns[row]).forEach(value -> cells.add(Numbers.text(value)));
      csv.append(Csv.line(cells));
    }
    return csv.toString();
  }

  String summary() {
    int size = runs.size();
    double own = IntStream.range(0, size).mapToDouble(i -> returns[i][i]).sum();
    return String.format(
        Locale.ROOT,
        "mean return %.2f with their own team-mates, and %.2f with others",
        own / size,
        (all().getSum() - own) / (size * (size - 1)));
  }

  /** The heat map. */
  String toSvg() {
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
    DoubleSummaryStatistics range = all();
    for (int row = 0; row < runs.size(); row++) {
      int place = start + CELL * row + CELL / 2 + 4;
      String name = escaped(runs.get(row));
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

  private DoubleSummaryStatistics all() {
    return Arrays.stream(returns).flatMapToDouble(Arrays::stream).summaryStatistics();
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

  private static String escaped(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
