package mmq.internal.lab.report;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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

  private Coverage() {}

  static Curve of(Group group, Consumer<String> problems) {
    return Curve.of(group.runs().stream().map(run -> spans(run, problems)).toList());
  }

  private static Map<Long, Sample> spans(Run run, Consumer<String> problems) {
    double width = Math.max(1, run.budget()) / (double) SPANS;
    Map<Long, List<Sample>> spans = new TreeMap<>();
    for (int seat = 0; seat < run.setting().seats().size(); seat++) {
      try {
        for (Sample sample : read(run.folder().metricsFile(seat))) {
          long span = Math.min(SPANS, (long) Math.ceil(sample.step() / width));
          spans.computeIfAbsent(span, unused -> new ArrayList<>()).add(sample);
        }
      } catch (InputException e) {
        problems.accept("no coverage: " + e.getMessage());
      }
    }
    Map<Long, Sample> means = new TreeMap<>();
    spans.forEach(
        (span, samples) ->
            means.put(
                span,
                new Sample(
                    samples.stream().mapToDouble(Sample::step).average().orElseThrow(),
                    samples.stream().mapToDouble(Sample::value).average().orElseThrow())));
    return means;
  }

  private static List<Sample> read(Path file) {
    String text = Files.exists(file) ? TextFiles.read(file) : "";
    Iterator<Csv.Row> rows = Csv.wholeRows(file, text);
    int column = rows.hasNext() ? rows.next().cells().indexOf("coverage") : -1;
    List<Sample> samples = new ArrayList<>();
    while (column >= 0 && rows.hasNext()) {
      Csv.Row row = rows.next();
      List<String> cells = row.cells();
      try {
        if (column < cells.size() && !cells.get(column).isEmpty()) {
          samples.add(
              new Sample(
                  Numbers.real(cells.get(0), 0, Double.MAX_VALUE),
                  Numbers.real(cells.get(column), 0, 1)));
        }
      } catch (IllegalArgumentException e) {
        throw new InputException(
            "%s:%d: expected a step and a coverage from 0 to 1".formatted(file, row.line()), e);
      }
    }
    return samples;
  }
}
