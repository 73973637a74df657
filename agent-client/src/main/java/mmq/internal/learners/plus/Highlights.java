package mmq.internal.learners.plus;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import mmq.core.Rng;

/**
 * The steps that did better than the mean, in levels that are evenly spaced up to the best. Every
 * level is drawn equally often, however few its steps.
 */
final class Highlights {
  private static final int LEVELS = 10;

  private final double share;
  private final List<int[]> levels;

  /** From a score for each step, to fill {@code share} of a batch. */
  Highlights(double[] scores, double share) {
    this.share = share;
    DoubleSummaryStatistics all = Arrays.stream(scores).summaryStatistics();
    double low = Math.min(all.getAverage(), all.getMax());
    double width = Math.max((all.getMax() - low) / (LEVELS - 1), Double.MIN_NORMAL);
    List<IntStream.Builder> steps = new ArrayList<>();
    IntStream.range(0, LEVELS).forEach(level -> steps.add(IntStream.builder()));
    for (int at = 0; at < scores.length; at++) {
      long level = Math.round((scores[at] - low) / width);
      if (level >= 0) {
        steps.get((int) level).add(at);
      }
    }
    levels =
        steps.stream()
            .map(level -> level.build().toArray())
            .filter(kept -> kept.length > 0)
            .toList();
  }

  boolean fills(int row, int rows) {
    return row < share * rows;
  }

  int draw(Rng rng) {
    int[] level = levels.get(rng.nextInt(levels.size()));
    return level[rng.nextInt(level.length)];
  }
}
