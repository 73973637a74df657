package mmq.internal.lab.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Figures as text, in rows under a heading. Every format shows the same cells.
 *
 * @param textColumns how many columns hold names; the rest hold numbers
 */
record Table(List<List<String>> rows, int textColumns) {
  private static final List<String> HEADING =
      List.of("task", "options", "learner", "seeds", "mean ± 95%", "IQM [95%]", "paper");

  static Table ofReturns(List<Group> groups) {
    int columns = HEADING.size() - (groups.stream().anyMatch(g -> g.paper().isPresent()) ? 0 : 1);
    List<List<String>> rows = new ArrayList<>();
    rows.add(HEADING.subList(0, columns));
    groups.forEach(group -> rows.add(row(group).subList(0, columns)));
    return new Table(rows, 3);
  }

  static Table ofScores(Comparison comparison) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("learner", "runs", "IQM of scores [95%]"));
    for (Comparison.Entry entry : comparison.entries()) {
      rows.add(List.of(entry.learner(), entry.runs().text(), withEnds(entry.iqm(), 3)));
    }
    return new Table(rows, 1);
  }

  static Table ofPairs(Comparison comparison) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("learner", "against", "probability of improvement [95%]"));
    for (Comparison.Pair pair : comparison.pairs()) {
      rows.add(
          List.of(pair.learner().name(), pair.other().name(), withEnds(pair.probability(), 3)));
    }
    return new Table(rows, 2);
  }

  String plain() {
    int[] widths = new int[columns()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      List<String> cells = new ArrayList<>();
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - row.get(i).length());
        cells.add(i < textColumns ? row.get(i) + padding : padding + row.get(i));
      }
      text.append(String.join("  ", cells).stripTrailing()).append('\n');
    }
    return text.toString();
  }

  String markdown() {
    List<String> lines = lines(Table::markdownText, UnaryOperator.identity(), "| ", " | ", " |\n");
    lines.add(1, "|" + " --- |".repeat(textColumns) + " ---: |".repeat(numberColumns()) + "\n");
    return String.join("", lines);
  }

  /** A {@code tabular} that needs no package. */
  String latex() {
    List<String> lines = lines(Latex::text, Latex::number, "", " & ", " \\\\\n");
    lines.add(1, "\\hline\n");
    return "\\begin{tabular}{%s}\n\\hline\n%s\\hline\n\\end{tabular}\n"
        .formatted("l".repeat(textColumns) + "r".repeat(numberColumns()), String.join("", lines));
  }

  private List<String> lines(
      UnaryOperator<String> name,
      UnaryOperator<String> number,
      String start,
      String separator,
      String end) {
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      lines.add(
          IntStream.range(0, columns())
              .mapToObj(i -> (i < textColumns ? name : number).apply(row.get(i)))
              .collect(joining(separator, start, end)));
    }
    return lines;
  }

  private int columns() {
    return rows.get(0).size();
  }

  private int numberColumns() {
    return columns() - textColumns;
  }

  static String markdownText(String text) {
    return text.replaceAll("[\\\\`*_\\[\\]<>|&~$@:]", "\\\\$0");
  }

  private static List<String> row(Group group) {
    double[] returns = group.finalReturns();
    return List.of(
        group.label().task(),
        group.label().options(),
        group.label().learner(),
        group.tally().text(),
        returns.length == 0 ? "" : plusOrMinus(Estimate.mean(returns)),
        returns.length == 0 ? "" : withEnds(Estimate.interquartileMean(returns), 2),
        group.paper().map(Table::plusOrMinus).orElse(""));
  }

  private static String plusOrMinus(Estimate estimate) {
    return number(estimate.value(), 2)
        + (estimate.hasInterval() ? " ± " + number(estimate.halfWidth(), 2) : "");
  }

  private static String withEnds(Estimate estimate, int decimals) {
    String ends = number(estimate.low(), decimals) + ", " + number(estimate.high(), decimals);
    return number(estimate.value(), decimals) + (estimate.hasInterval() ? " [" + ends + "]" : "");
  }

  private static String number(double value, int decimals) {
    return String.format(Locale.ROOT, "%." + decimals + "f", value);
  }
}
