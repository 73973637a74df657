package mmq.internal.lab.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.EvaluationRow;
import org.jspecify.annotations.Nullable;

/** A quantity over training, for each seed of a group. Nothing is smoothed or interpolated. */
record Curve(List<Point> points) {
  private static final int MAX_POINTS = 120;

  /** One run's measurement. */
  record Sample(double step, double value) {}

  /** The seeds' values at about the same step; null for a seed that has none there. */
  record Point(double step, Estimate mean, List<@Nullable Double> seeds) {}

  static Curve ofReturns(Group group) {
    return of(group.runs().stream().map(Curve::returns).toList());
  }

  /** Takes each seed's samples by slot. Samples in the same slot are averaged. */
  static Curve of(List<Map<Long, Sample>> seeds) {
    SortedSet<Long> slots = new TreeSet<>();
    seeds.forEach(samples -> slots.addAll(samples.keySet()));
    List<Point> points = new ArrayList<>();
    for (long slot : thinned(List.copyOf(slots))) {
      List<@Nullable Double> values = new ArrayList<>();
      double steps = 0;
      for (Map<Long, Sample> samples : seeds) {
        Sample sample = samples.get(slot);
        values.add(sample == null ? null : sample.value());
        steps += sample == null ? 0 : sample.step();
      }
      double[] present = values.stream().filter(Objects::nonNull).mapToDouble(v -> v).toArray();
      points.add(new Point(steps / present.length, Estimate.mean(present), values));
    }
    return new Curve(points);
  }

  /**
   * Where episodes can end early, seeds pass a multiple of evaluate-every at different steps. So an
   * evaluation's slot is the multiple that it was played for.
   */
  static Map<Long, Sample> returns(Run run) {
    long every = Math.max(1, run.record().settings().get(MatchSettings.EVALUATE_EVERY));
    Map<Long, Sample> samples = new TreeMap<>();
    for (EvaluationRow row : run.evaluations()) {
      long slot = row.step() >= run.budget() ? Long.MAX_VALUE : row.step() / every;
      samples.put(slot, new Sample((double) row.step(), row.meanReturn()));
    }
    return samples;
  }

  /** Evenly spaced slots, with the first and the last. */
  private static List<Long> thinned(List<Long> slots) {
    if (slots.size() <= MAX_POINTS) {
      return slots;
    }
    return IntStream.range(0, MAX_POINTS)
        .mapToObj(i -> slots.get((int) (i * (slots.size() - 1L) / (MAX_POINTS - 1))))
        .toList();
  }
}
