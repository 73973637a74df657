package mmq.internal.learners.tandem;

import java.util.Arrays;
import mmq.learn.Floats;

/** A rollout's rewards, seen from their median m. No share here depends on their units. */
final class Rewards {
  /** A reward is near the median if it is within this share of the range. */
  private static final double NEAR = 0.04;

  /** A reward is wholly a seat's own once the seat foresaw a quarter of it. */
  private static final double FORESIGHT = 4;

  /** So that a reward which nobody foresees yet can still be learnt. */
  private static final double LEAST_CREDIT = 0.15;

  final float[] values;
  final float lowest;
  private final float median;
  private final float highest;
  private final double mean;

  Rewards(float[] values) {
    this.values = values;
    float[] sorted = values.clone();
    Arrays.sort(sorted);
    lowest = sorted[0];
    median = sorted[sorted.length / 2];
    highest = sorted[sorted.length - 1];
    mean = Floats.mean(values);
  }

  /** How far the lowest lies under the mean, in deviations. Near 0 if there are only rare gains. */
  double depth() {
    return Floats.ratio(mean - lowest, Math.sqrt(Floats.variance(values)));
  }

  /** The share that is near the median: 1 on a plateau, and about 0.2 for a bell curve. */
  double flatness() {
    int near = 0;
    for (float reward : values) {
      near += Math.abs(reward - median) <= NEAR * (highest - lowest) ? 1 : 0;
    }
    return (double) near / values.length;
  }

  /** max(0, m − r), centred so that an episode's end neither gains nor loses by them. */
  float[] penalties() {
    float[] penalties = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      penalties[i] = Math.max(0, median - values[i]);
    }
    float centre = (float) Floats.mean(penalties);
    for (int i = 0; i < values.length; i++) {
      penalties[i] -= centre;
    }
    return penalties;
  }

  /**
   * (1 − ρ) max(0, r − m): the gains for which a seat has no credit ρ.
   *
   * @param expected the reward that the seat expected of each step, from its own observation
   */
  float[] unforeseenGains(float[] expected) {
    float[] unforeseen = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      double gain = Math.max(0, values[i] - median);
      double credited = Math.max(LEAST_CREDIT * gain, FORESIGHT * (expected[i] - mean));
      unforeseen[i] = (float) Math.max(0, gain - credited);
    }
    return unforeseen;
  }

  /** The mean of max(0, r − m). */
  double meanGain() {
    double sum = 0;
    for (float reward : values) {
      sum += Math.max(0, reward - median);
    }
    return sum / values.length;
  }
}
