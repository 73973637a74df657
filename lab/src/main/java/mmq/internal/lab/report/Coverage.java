package mmq.internal.lab.report;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import mmq.core.InputException;
import mmq.internal.io.Csv;
import mmq.internal.io.TextFiles;
import mmq.internal.lab.report.Curve.Sample;
import mmq.internal.text.Numbers;

/** MMQ's coverage, from the agents' metrics: averaged over the seats and over spans of training. */
final class Coverage {
  private static final int SPANS = 50;

  private static final class Span {
    final DoubleSummaryStatistics steps = new DoubleSummaryStatistics();
    final DoubleSummaryStatistics values = new DoubleSummaryStatistics();
  }

  private Coverage() {}

  static Curve of(Group group, Consumer<String> problems) {
    return Curve.of(group.runs().stream().map(run -> spans(run, problems)).toList());
  }

  private static Map<Long, Sample> spans(Run run, Consumer<String> problems) {
    double width = Math.max(1, run.budget()) / (double) SPANS;
    Map<Long, Span> spans = new TreeMap<>();
    Consumer<Sample> add =
        sample -> {
          long index = Math.min(SPANS, (long) Math.ceil(sample.step() / width));
          Span span = spans.computeIfAbsent(index, unused -> new Span());
          span.steps.accept(sample.step());
          span.values.accept(sample.value());
        };
    for (int seat = 0; seat < run.setting().seats().size(); seat++) {
      try {
        read(run.folder().metricsFile(seat), add);
      } catch (InputException e) {
        problems.accept("no coverage: " + e.getMessage());
        return Map.of();
      }
    }
    Map<Long, Sample> means = new TreeMap<>();
    spans.forEach(
        (index, span) ->
            means.put(index, new Sample(span.steps.getAverage(), span.values.getAverage())));
    return means;
  }

  private static void read(Path file, Consumer<Sample> samples) {
    String text = Files.exists(file) ? TextFiles.read(file) : "";
    Iterator<Csv.Row> rows = Csv.wholeRows(file, text);
    int column = rows.hasNext() ? rows.next().cells().indexOf("coverage") : -1;
    while (column >= 0 && rows.hasNext()) {
      Csv.Row row = rows.next();
      List<String> cells = row.cells();
      try {
        if (column < cells.size() && !cells.get(column).isEmpty()) {
          samples.accept(
              new Sample(
                  Numbers.real(cells.get(0), 0, Double.MAX_VALUE),
                  Numbers.real(cells.get(column), 0, 1)));
        }
      } catch (IllegalArgumentException e) {
        throw new InputException(
            "%s:%d: expected a step and a coverage from 0 to 1".formatted(file, row.line()), e);
      }
    }
  }
}
