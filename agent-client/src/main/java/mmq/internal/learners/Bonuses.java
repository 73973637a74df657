package mmq.internal.learners;

import java.util.Arrays;

/**
 * What {@link PlusAgent} adds to rewards early on. All seats get the same rewards, and often see
 * the same events, so they are drawn to the same places without a word between them.
 */
final class Bonuses {
  private static final double JUMP = 0.75;

  private Bonuses() {}

  /** For each reward, the share of all the rewards that are exactly equal to it. */
  static double[] recurrence(double[] rewards) {
    double[] sorted = rewards.clone();
    Arrays.sort(sorted);
    double[] shares = new double[rewards.length];
    for (int from = 0, to = 0; from < sorted.length; from = to) {
      while (to < sorted.length && sorted[to] == sorted[from]) {
        to++;
      }
      Arrays.fill(shares, from, to, (to - from - 1.0) / sorted.length);
    }
    return Arrays.stream(rewards).map(each -> shares[Arrays.binarySearch(sorted, each)]).toArray();
  }

  /**
   * For each transition, how rare its rarest jump is: 1 for next to never, down to 0 for once in an
   * episode. A reading jumps when it crosses most of its range in one step, as when a door opens.
   */
  static double[] jumps(Trail trail, long from, int count, double episodes) {
    int size = trail.stateSize();
    float[] low = new float[size];
    float[] high = new float[size];
    Arrays.fill(low, Float.POSITIVE_INFINITY);
    Arrays.fill(high, Float.NEGATIVE_INFINITY);
    for (int at = 0; at < count; at++) {
      trail.visit(from + at);
      for (int i = 0; i < size; i++) {
        low[i] = Math.min(low[i], Math.min(trail.reading(i), trail.nextReading(i)));
        high[i] = Math.max(high[i], Math.max(trail.reading(i), trail.nextReading(i)));
      }
    }
    int[] seen = new int[size];
    double[] rarities = new double[count];
    for (int pass = 0; pass < 2; pass++) {
      for (int at = 0; at < count; at++) {
        trail.visit(from + at);
        for (int i = 0; i < size; i++) {
          if (Math.abs(trail.nextReading(i) - trail.reading(i)) > JUMP * (high[i] - low[i])) {
            if (pass == 0) {
              seen[i]++;
            } else {
              rarities[at] = Math.max(rarities[at], 1 - seen[i] / episodes);
            }
          }
        }
      }
    }
    return rarities;
  }
}
