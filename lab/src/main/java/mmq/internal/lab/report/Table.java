package mmq.internal.lab.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The final returns as text, with a row for each group under a heading. Every format shows the same
 * cells.
 */
record Table(List<List<String>> rows) {
  private static final List<String> HEADING =
      List.of("task", "options", "learner", "seeds", "mean ± 95%", "IQM [95%]", "paper");
  private static final int TEXT_COLUMNS = 3;

  static Table of(List<Group> groups) {
    int columns = HEADING.size() - (groups.stream().anyMatch(g -> g.paper().isPresent()) ? 0 : 1);
    List<List<String>> rows = new ArrayList<>();
    rows.add(HEADING.subList(0, columns));
    groups.forEach(group -> rows.add(row(group).subList(0, columns)));
    return new Table(rows);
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
        cells.add(i < TEXT_COLUMNS ? row.get(i) + padding : padding + row.get(i));
      }
      text.append(String.join("  ", cells).stripTrailing()).append('\n');
    }
    return text.toString();
  }

  String markdown() {
    UnaryOperator<String> name = cell -> cell.replaceAll("[\\\\`*_\\[\\]<>|&~$@:]", "\\\\$0");
    List<String> lines = lines(name, UnaryOperator.identity(), "| ", " | ", " |\n");
    lines.add(1, "|" + " --- |".repeat(TEXT_COLUMNS) + " ---: |".repeat(numberColumns()) + "\n");
    return String.join("", lines);
  }

  /** A {@code tabular} that needs no package. */
  String latex() {
    UnaryOperator<String> number =
        cell -> cell.replace("%", "\\%").replace("±", "$\\pm$").replace("-", "$-$");
    List<String> lines = lines(Table::latexText, number, "", " & ", " \\\\\n");
    lines.add(1, "\\hline\n");
    return "\\begin{tabular}{%s}\n\\hline\n%s\\hline\n\\end{tabular}\n"
        .formatted("l".repeat(TEXT_COLUMNS) + "r".repeat(numberColumns()), String.join("", lines));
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
              .mapToObj(i -> (i < TEXT_COLUMNS ? name : number).apply(row.get(i)))
              .collect(joining(separator, start, end)));
    }
    return lines;
  }

  private int columns() {
    return rows.get(0).size();
  }

  private int numberColumns() {
    return columns() - TEXT_COLUMNS;
  }

  private static String latexText(String cell) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      switch (c) {
        case '#', '$', '%', '&', '_', '{', '}' -> text.append('\\').append(c);
        case '\\' -> text.append("\\textbackslash{}");
        case '^' -> text.append("\\textasciicircum{}");
        case '~' -> text.append("\\textasciitilde{}");
        case '|' -> text.append("\\textbar{}");
        case '<' -> text.append("\\textless{}");
        case '>' -> text.append("\\textgreater{}");
        // At the start of a row, these would be read as arguments of the line break before.
        case '[', '*' -> text.append('{').append(c).append('}');
        default -> text.append(c);
      }
    }
    return text.toString();
  }

  private static List<String> row(Group group) {
    double[] returns = group.finalReturns();
    long unfinished = group.unfinished();
    return List.of(
        group.label().task(),
        group.label().options(),
        group.label().learner(),
        returns.length + (unfinished == 0 ? "" : " (+" + unfinished + " unfinished)"),
        returns.length == 0 ? "" : plusOrMinus(Estimate.mean(returns)),
        returns.length == 0 ? "" : withEnds(Estimate.interquartileMean(returns)),
        group.paper().map(Table::plusOrMinus).orElse(""));
  }

  private static String plusOrMinus(Estimate estimate) {
    return number(estimate.value())
        + (estimate.hasInterval() ? " ± " + number(estimate.halfWidth()) : "");
  }

  private static String withEnds(Estimate estimate) {
    return number(estimate.value())
        + (estimate.hasInterval()
            ? " [" + number(estimate.low()) + ", " + number(estimate.high()) + "]"
            : "");
  }

  private static String number(double value) {
    return String.format(Locale.ROOT, "%.2f", value);
  }
}
