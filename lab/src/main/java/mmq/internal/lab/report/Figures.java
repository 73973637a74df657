package mmq.internal.lab.report;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import mmq.internal.lab.plot.Axis;
import mmq.internal.lab.plot.IntervalPlot;
import mmq.internal.lab.plot.LinePlot;
import mmq.internal.lab.report.Comparison.Entry;

/** A report's figures as SVG, by the names of their files. They are drawn without a browser. */
final class Figures {
  private static final int LONGEST_NAME = 100;

  private Figures() {}

  static Map<String, String> all(Report report) {
    Map<String, String> files = acrossTasks(report);
    // Some file systems ignore case.
    Set<String> taken = new HashSet<>(List.of("iqm", "profiles", "improvement"));
    for (Panel panel : report.panels()) {
      String plain = panel.title().replaceAll("[^A-Za-z0-9.=-]+|^[.-]", "_");
      String stem = plain.substring(0, Math.min(LONGEST_NAME, plain.length()));
      String name = stem;
      for (int n = 2; !taken.add(name.toLowerCase(Locale.ROOT)); n++) {
        name = stem + "_" + n;
      }
      files.put(name + ".svg", curves(panel, report.colours()).toSvg());
    }
    return files;
  }

  static Map<String, String> acrossTasks(Report report) {
    Map<String, String> files = new LinkedHashMap<>();
    report.comparison().ifPresent(comparison -> add(files, comparison, report.colours()));
    return files;
  }

  private static void add(Map<String, String> files, Comparison comparison, Colours colours) {
    List<String> learners = comparison.entries().stream().map(Entry::learner).toList();
    List<IntervalPlot.Bar> means = new ArrayList<>();
    List<LinePlot.Line> profiles = new ArrayList<>();
    for (Entry entry : comparison.entries()) {
      String colour = colours.of(entry.learner(), learners);
      means.add(bar(entry.name(), colour, entry.iqm()));
      profiles.add(new LinePlot.Line(entry.name(), colour, profile(entry)));
    }
    List<IntervalPlot.Bar> pairs =
        comparison.pairs().stream()
            .map(
                pair ->
                    bar(
                        pair.learner().name() + " > " + pair.other().name(),
                        colours.of(pair.learner().learner(), learners),
                        pair.probability()))
            .toList();
    String across = " across " + comparison.tasks().size() + " tasks";
    Axis score = new Axis("normalised score", 0, 1);
    Axis share = new Axis("share of runs that score more", 0, 1);
    Axis chance = new Axis("probability", 0, 1);
    files.put(
        "iqm.svg",
        new IntervalPlot("Interquartile mean" + across, score, OptionalDouble.empty(), means)
            .toSvg());
    files.put(
        "profiles.svg",
        new LinePlot("Performance profiles" + across, score, share, profiles).toSvg());
    files.put(
        "improvement.svg",
        new IntervalPlot(
                "Probability of improvement" + across, chance, OptionalDouble.of(0.5), pairs)
            .toSvg());
  }

  private static List<LinePlot.Point> profile(Entry entry) {
    double[] thresholds = Comparison.thresholds();
    return IntStream.range(0, thresholds.length)
        .mapToObj(i -> point(thresholds[i], entry.profile().get(i), true))
        .toList();
  }

  /** The range is that of the seeds. Two seeds give a band that would flatten every curve. */
  private static LinePlot curves(Panel panel, Colours colours) {
    DoubleSummaryStatistics seeds = new DoubleSummaryStatistics();
    double end = Math.max(1, panel.groups().get(0).runs().get(0).budget());
    List<LinePlot.Line> lines = new ArrayList<>();
    for (Group group : panel.groups()) {
      List<LinePlot.Point> points = new ArrayList<>();
      for (Curve.Point point : Curve.ofReturns(group).points()) {
        point.seeds().stream().filter(Objects::nonNull).forEach(seeds::accept);
        end = Math.max(end, point.step());
        points.add(point(point.step(), point.mean(), !point.seeds().contains(null)));
      }
      String learner = group.label().learner();
      long finished = group.runs().stream().filter(Run::finished).count();
      String name =
          "%s, %d seed%s%s"
              .formatted(learner, finished, finished == 1 ? "" : "s", group.tally().lacking());
      lines.add(new LinePlot.Line(name, colours.of(learner, panel.learners()), points));
    }
    boolean empty = seeds.getCount() == 0;
    return new LinePlot(
        panel.title(),
        new Axis("training steps", 0, end),
        Axis.around("mean episode return", empty ? 0 : seeds.getMin(), empty ? 0 : seeds.getMax()),
        lines);
  }

  private static IntervalPlot.Bar bar(String name, String colour, Estimate estimate) {
    return new IntervalPlot.Bar(name, colour, estimate.value(), estimate.low(), estimate.high());
  }

  private static LinePlot.Point point(double x, Estimate y, boolean solid) {
    return new LinePlot.Point(x, y.value(), y.low(), y.high(), solid);
  }
}
