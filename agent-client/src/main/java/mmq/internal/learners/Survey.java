package mmq.internal.learners;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import mmq.core.Rng;
import mmq.learn.Kit;

/** A stretch of experience, with its rewards as the critic is to see them. Batches come from it. */
final class Survey {
  private static final int LEAST_RECENT = 10_000;
  private static final int LEVELS = 10;
  private static final double VALUE_RANGE = 10;

  private final Trail trail;
  private final long from;
  private final int count;
  private final int recent;
  private final double discount;
  private final int returnSteps;
  private final double highlightShare;
  private final double[] rewards;
  private final int[] links;
  private final boolean[] terminated;
  private final List<int[]> highlights = new ArrayList<>();

  /** What a final state pays at every step, for ever. */
  private double finalReward;

  Survey(Kit kit, Trail trail, long from, long to, double longest, boolean endsVary, double early) {
    this.trail = trail;
    this.from = from;
    count = (int) (to - from);
    recent = (int) Math.min(count, Math.max(LEAST_RECENT, kit.get(MmqPlus.RECENT) * to));
    double horizon = Math.max(10, Math.min(100, 0.4 * longest));
    discount = kit.get(MmqPlus.DISCOUNT) > 0 ? kit.get(MmqPlus.DISCOUNT) : 1 - 1 / horizon;
    returnSteps = kit.get(MmqPlus.RETURN_STEPS);
    highlightShare = early > 0 ? kit.get(MmqPlus.HIGHLIGHTS) : 0;
    rewards = new double[count];
    links = new int[count];
    terminated = new boolean[count];
    double first = trail.visit(from).reward();
    for (int at = 0; at < count; at++) {
      rewards[at] = trail.visit(from + at).reward() - first;
      links[at] = at + trail.link() < count ? trail.link() : 0;
      terminated[at] = trail.terminated();
    }
    finalReward = endsVary ? -first : mean(rewards);
    if (early > 0) {
      addBonuses(early * kit.get(MmqPlus.BOREDOM), early * kit.get(MmqPlus.CURIOSITY), longest);
    }
    double[] returns = returns();
    findHighlights(returns);
    rescale(returns);
  }

  void draw(Rng rng, Sample sample) {
    for (int row = 0; row < sample.rows; row++) {
      int at;
      if (row < highlightShare * sample.rows) {
        int[] level = highlights.get(rng.nextInt(highlights.size()));
        at = level[rng.nextInt(level.length)];
      } else {
        at = count - 1 - rng.nextInt(recent);
      }
      trail.visit(from + at).copyStart(row, sample.states, sample.actions, sample.allowed);
      double sum = rewards[at];
      double weight = discount;
      for (int steps = 1; steps < returnSteps && links[at] > 0; steps++) {
        at += links[at];
        sum += weight * rewards[at];
        weight *= discount;
      }
      trail.visit(from + at).copyEnd(row, sample.nextStates, sample.nextAllowed);
      sample.returns[row] = sum + (terminated[at] ? weight * finalReward / (1 - discount) : 0);
      sample.discounts[row] = terminated[at] ? 0 : weight;
    }
  }

  private void addBonuses(double boredom, double curiosity, double longest) {
    DoubleSummaryStatistics all = Arrays.stream(rewards).summaryStatistics();
    double range = Math.max(all.getMax(), finalReward) - Math.min(all.getMin(), finalReward);
    range = range > 0 ? range : 1;
    double[] recurrence = Bonuses.recurrence(rewards);
    double[] jumps = Bonuses.jumps(trail, from, count, count / longest);
    for (int at = 0; at < count; at++) {
      rewards[at] += range * (curiosity * jumps[at] / (1 - discount) - boredom * recurrence[at]);
    }
    finalReward -= range * boredom * mean(recurrence);
  }

  /** The discounted sum of what followed each step. Where the record stops, the mean goes on. */
  private double[] returns() {
    double[] returns = new double[count];
    double usual = mean(rewards);
    for (int at = count - 1; at >= 0; at--) {
      double beyond = (terminated[at] ? finalReward : usual) / (1 - discount);
      returns[at] = rewards[at] + discount * (links[at] > 0 ? returns[at + links[at]] : beyond);
    }
    return returns;
  }

  /**
   * Sorts the steps whose return is at least the mean into levels, evenly spaced up to the best.
   */
  private void findHighlights(double[] returns) {
    DoubleSummaryStatistics all = Arrays.stream(returns).summaryStatistics();
    double low = Math.min(all.getAverage(), all.getMax());
    double width = Math.max((all.getMax() - low) / (LEVELS - 1), Double.MIN_NORMAL);
    for (int level = 0; highlightShare > 0 && level < LEVELS; level++) {
      int wanted = level;
      int[] steps =
          IntStream.range(0, count)
              .filter(at -> Math.floor((returns[at] - low) / width + 0.5) == wanted)
              .toArray();
      if (steps.length > 0) {
        highlights.add(steps);
      }
    }
  }

  /** Gives values one range in any units, whose top is the untrained critic's 0. */
  private void rescale(double[] returns) {
    DoubleSummaryStatistics seen =
        Arrays.stream(returns, highlightShare > 0 ? 0 : count - recent, count).summaryStatistics();
    double span = seen.getMax() - seen.getMin();
    double factor = span > 0 ? VALUE_RANGE / span : 0;
    double top = (1 - discount) * seen.getMax();
    Arrays.setAll(rewards, at -> factor * (rewards[at] - top));
    finalReward = factor * (finalReward - top);
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).sum() / values.length;
  }
}
