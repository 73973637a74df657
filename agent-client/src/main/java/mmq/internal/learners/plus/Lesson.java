package mmq.internal.learners.plus;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import mmq.core.Rng;

/**
 * A survey with the rewards that one critic is to learn, from which its batches are drawn. They are
 * scaled so that the returns seen run from −5 to 5, whatever their units.
 */
final class Lesson {
  private static final double VALUE_RANGE = 10;
  private static final int LEVELS = 10;

  private final Survey survey;
  private final double highlightShare;
  private final double[] rewards;
  private final double finalValue;
  private final double ceiling;

  /** The steps that did better than the mean, in levels that are evenly spaced up to the best. */
  private final List<int[]> highlights = new ArrayList<>();

  /**
   * Scales the rewards and finds the highlights.
   *
   * @param finalReward what a final state pays at every step, for ever
   * @param haste how many times as fast as the critic the choice of highlights discounts
   */
  Lesson(Survey survey, double[] raw, double finalReward, double highlightShare, int haste) {
    this.survey = survey;
    this.highlightShare = highlightShare;
    if (highlightShare > 0) {
      findHighlights(returns(raw, finalReward, StrictMath.pow(survey.discount, haste)));
    }
    int oldest = highlightShare > 0 ? 0 : survey.count - survey.recent;
    double[] returns = returns(raw, finalReward, survey.discount);
    DoubleSummaryStatistics seen = Arrays.stream(returns, oldest, survey.count).summaryStatistics();
    double span = seen.getMax() - seen.getMin();
    // Returns that are all equal may still differ by their rounding.
    double factor = span > 1e-9 * Math.abs(seen.getMax()) ? VALUE_RANGE / span : 0;
    double horizon = 1 / (1 - survey.discount);
    double middle = (seen.getMin() + span / 2) / horizon;
    rewards = Arrays.stream(raw).map(reward -> factor * (reward - middle)).toArray();
    finalValue = factor * (finalReward - middle) * horizon;
    ceiling = Math.max(finalValue, Arrays.stream(rewards).max().orElseThrow() * horizon);
  }

  /** The value of getting the best reward that was seen at every step. */
  double ceiling() {
    return ceiling;
  }

  /**
   * From 0 to 1: how much of a target is real reward, against what is usual. Optimism is multiplied
   * by it, since its bias piles up with every target that rests on another.
   */
  double grounding() {
    return Math.min(1, survey.returnSteps * (1 - survey.discount) / Survey.REAL_SHARE);
  }

  void draw(Rng rng, Sample sample) {
    for (int row = 0; row < sample.rows; row++) {
      int at = row < highlightShare * sample.rows ? highlight(rng) : recent(rng);
      survey.visit(at).copyStart(row, sample.states, sample.actions, sample.allowed);
      sample.cues[row] = survey.cues[at];
      double sum = rewards[at];
      double weight = survey.discount;
      for (int steps = 1; steps < survey.returnSteps && survey.links[at] > 0; steps++) {
        at += survey.links[at];
        sum += weight * rewards[at];
        weight *= survey.discount;
      }
      survey.visit(at).copyEnd(row, sample.nextStates, sample.nextAllowed);
      sample.nextCues[row] = survey.nextCues[at];
      sample.returns[row] = survey.terminated[at] ? sum + weight * finalValue : sum;
      sample.discounts[row] = survey.terminated[at] ? 0 : weight;
    }
  }

  private int recent(Rng rng) {
    return survey.count - 1 - rng.nextInt(survey.recent);
  }

  private int highlight(Rng rng) {
    int[] level = highlights.get(rng.nextInt(highlights.size()));
    return level[rng.nextInt(level.length)];
  }

  /** The discounted sum of what followed each step. Where the record stops, the mean goes on. */
  private double[] returns(double[] raw, double finalReward, double discount) {
    double[] returns = new double[survey.count];
    double usual = Survey.mean(raw);
    for (int at = survey.count - 1; at >= 0; at--) {
      int link = survey.links[at];
      double beyond = (survey.terminated[at] ? finalReward : usual) / (1 - discount);
      returns[at] = raw[at] + discount * (link > 0 ? returns[at + link] : beyond);
    }
    return returns;
  }

  private void findHighlights(double[] returns) {
    DoubleSummaryStatistics all = Arrays.stream(returns).summaryStatistics();
    double low = Math.min(all.getAverage(), all.getMax());
    double width = Math.max((all.getMax() - low) / (LEVELS - 1), Double.MIN_NORMAL);
    List<IntStream.Builder> levels = new ArrayList<>();
    IntStream.range(0, LEVELS).forEach(level -> levels.add(IntStream.builder()));
    for (int at = 0; at < returns.length; at++) {
      long level = Math.round((returns[at] - low) / width);
      if (level >= 0) {
        levels.get((int) level).add(at);
      }
    }
    levels.stream()
        .map(level -> level.build().toArray())
        .filter(steps -> steps.length > 0)
        .forEach(highlights::add);
  }
}
