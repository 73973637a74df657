package mmq.internal.lab.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The learners across the tasks that they share.
 *
 * @param entries from the highest interquartile mean to the lowest
 * @param leftOut the report's other tasks and learners
 */
record Comparison(List<String> tasks, List<Entry> entries, List<Pair> pairs, List<String> leftOut) {
  /** With more learners, only the first is set against the others. */
  private static final int MOST_FOR_ALL_PAIRS = 8;

  private static final int PROFILE_STEPS = 100;

  /** Its profile has a value for each of {@link #thresholds}. */
  record Entry(String learner, Tally runs, Estimate iqm, List<Estimate> profile) {
    /** For where there is no column of runs to count the failed ones in. */
    String name() {
      return learner + runs.lacking();
    }
  }

  /** The probability that {@code learner} improves on {@code other}. */
  record Pair(Entry learner, Entry other, Estimate probability) {}

  /** Learners that all have a final return on each of some tasks. */
  private record Block(List<String> learners, List<Panel> panels) {
    int size() {
      return learners.size() < 2 || panels.size() < 2 ? 0 : learners.size() * panels.size();
    }
  }

  private record Scored(Entry entry, Scores scores) {}

  static double[] thresholds() {
    return IntStream.rangeClosed(0, PROFILE_STEPS)
        .mapToDouble(i -> i / (double) PROFILE_STEPS)
        .toArray();
  }

  /** Empty unless two learners have final returns on the same two tasks. */
  static Optional<Comparison> of(List<Panel> panels) {
    return largestBlock(panels).map(block -> of(block, panels));
  }

  /** What is compared, for a caption. */
  String scope() {
    return "Across %d tasks: %s. On each, the lowest final return scores 0 and the highest 1."
            .formatted(tasks.size(), String.join("; ", tasks))
        + (leftOut.isEmpty()
            ? ""
            : " Left out, as some final returns are missing: " + String.join("; ", leftOut) + ".");
  }

  private static Comparison of(Block block, List<Panel> all) {
    List<Scored> ranked =
        block.learners().stream()
            .map(learner -> scored(learner, block))
            .sorted(Comparator.comparingDouble(scored -> -scored.entry().iqm().value()))
            .toList();
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < (ranked.size() <= MOST_FOR_ALL_PAIRS ? ranked.size() : 1); i++) {
      Scored first = ranked.get(i);
      for (Scored other : ranked.subList(i + 1, ranked.size())) {
        pairs.add(
            new Pair(first.entry(), other.entry(), first.scores().improvementOver(other.scores())));
      }
    }
    List<String> leftOut = new ArrayList<>();
    all.stream().filter(p -> !block.panels().contains(p)).map(Panel::title).forEach(leftOut::add);
    block.panels().stream()
        .flatMap(panel -> panel.learners().stream())
        .distinct()
        .filter(learner -> !block.learners().contains(learner))
        .forEach(leftOut::add);
    return new Comparison(
        block.panels().stream().map(Panel::title).toList(),
        ranked.stream().map(Scored::entry).toList(),
        pairs,
        leftOut);
  }

  private static Scored scored(String learner, Block block) {
    List<Run> runs = new ArrayList<>();
    List<double[]> tasks = new ArrayList<>();
    for (Panel panel : block.panels()) {
      DoubleSummaryStatistics range =
          block.learners().stream()
              .flatMapToDouble(
                  name -> Arrays.stream(panel.group(name).orElseThrow().finalReturns()))
              .summaryStatistics();
      double width = range.getMax() - range.getMin();
      Group group = panel.group(learner).orElseThrow();
      runs.addAll(group.runs());
      tasks.add(
          Arrays.stream(group.finalReturns())
              .map(value -> width == 0 ? 0.5 : (value - range.getMin()) / width)
              .toArray());
    }
    Scores scores = new Scores(tasks);
    return new Scored(
        new Entry(
            learner, Tally.of(runs), scores.interquartileMean(), scores.profile(thresholds())),
        scores);
  }

  /**
   * Tries the learners that each two tasks share, on all the tasks that have them. The choice
   * depends on which returns exist, never on their values.
   */
  private static Optional<Block> largestBlock(List<Panel> panels) {
    List<List<String>> scored = panels.stream().map(Panel::scoredLearners).toList();
    Set<List<String>> tried = new HashSet<>();
    List<Block> blocks = new ArrayList<>();
    for (int i = 0; i < panels.size(); i++) {
      for (List<String> others : scored.subList(i + 1, panels.size())) {
        List<String> shared = scored.get(i).stream().filter(others::contains).toList();
        if (tried.add(shared)) {
          blocks.add(
              new Block(
                  shared,
                  panels.stream().filter(p -> p.scoredLearners().containsAll(shared)).toList()));
        }
      }
    }
    return blocks.stream()
        .filter(block -> block.size() > 0)
        .max(Comparator.comparingInt(Block::size).thenComparingInt(b -> b.learners().size()));
  }
}
