package mmq.internal.learners.tandem;

import java.util.Arrays;
import mmq.learn.Floats;
import mmq.learn.Kit;

/**
 * A count-based bonus (Bellemare and others, 2016) for rewards that are worse than usual. The
 * team's reward is the one thing that all seats see alike, so they all become bold at once.
 */
final class Curiosity {
  private static final int BINS = 16;

  /** The share of the counts that each rollout leaves. */
  private static final double DECAY = 0.75;

  private static final double LEAST_PROBABILITY = 0.001;

  /** Of equal bins, from the lowest reward so far to the highest. */
  private final double[] counts;

  private final double[] range;

  Curiosity(Kit kit) {
    counts = kit.numbers("reward-counts", BINS);
    range = kit.numbers("reward-range", 2);
  }

  /**
   * A reward's bonus is −log p(its bin) if that is below the median's, and else 0. They are then
   * centred, so that an episode's end neither gains nor loses by them.
   */
  float[] bonuses(float[] rewards) {
    double total = total();
    int median = 0;
    for (double below = counts[0]; below < total / 2; below += counts[median]) {
      median++;
    }
    float[] ofBin = new float[BINS];
    for (int bin = 0; bin < median; bin++) {
      ofBin[bin] = (float) -StrictMath.log(counts[bin] / total + LEAST_PROBABILITY);
    }
    float[] bonuses = new float[rewards.length];
    for (int i = 0; i < bonuses.length; i++) {
      bonuses[i] = ofBin[bin(rewards[i])];
    }
    float mean = (float) Floats.mean(bonuses);
    for (int i = 0; i < bonuses.length; i++) {
      bonuses[i] -= mean;
    }
    return bonuses;
  }

  /** The probability of the commonest bin. Where rewards vary anyway, a low one is mostly noise. */
  double monotony() {
    return Arrays.stream(counts).max().orElseThrow() / total();
  }

  /**
   * Counts a rollout's rewards. If the range grows, each old count moves to the bin that now holds
   * its bin's middle.
   */
  void count(float[] rewards) {
    if (total() == 0) {
      Arrays.fill(range, rewards[0]);
    }
    double low = range[0], width = (range[1] - range[0]) / BINS;
    for (float reward : rewards) {
      range[0] = Math.min(range[0], reward);
      range[1] = Math.max(range[1], reward);
    }
    double[] old = counts.clone();
    Arrays.fill(counts, 0);
    for (int bin = 0; bin < BINS; bin++) {
      counts[bin(low + (bin + 0.5) * width)] += DECAY * old[bin];
    }
    for (float reward : rewards) {
      counts[bin(reward)]++;
    }
  }

  private int bin(double reward) {
    double width = range[1] - range[0];
    return width > 0 ? (int) Math.min(BINS - 1, (reward - range[0]) / width * BINS) : 0;
  }

  private double total() {
    return Arrays.stream(counts).sum();
  }
}
