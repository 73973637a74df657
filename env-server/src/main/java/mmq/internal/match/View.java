package mmq.internal.match;

import java.util.Arrays;
import java.util.List;
import mmq.core.Spaces;

/**
 * The live lanes at one moment: every seat's tick, without the counters. Each lane fills its own
 * row, and nothing changes after that.
 *
 * @param observations by seat
 * @param rewards by seat
 * @param actionMasks by seat; each is empty if it would allow everything
 * @param absent by seat; each is empty if the seat is in every lane
 */
record View(
    int episodeStep,
    int[] lanes,
    float[][] observations,
    double[][] rewards,
    boolean[] terminated,
    boolean[] truncated,
    boolean[][] actionMasks,
    boolean[][] absent) {
  private static final boolean[] NONE = {};

  static View blank(int episodeStep, int[] lanes, List<Spaces> seats) {
    int rows = lanes.length;
    float[][] observations = new float[seats.size()][];
    double[][] rewards = new double[seats.size()][];
    for (int seat = 0; seat < observations.length; seat++) {
      observations[seat] = new float[rows * seats.get(seat).observation().size()];
      rewards[seat] = new double[rows];
    }
    boolean[][] none = new boolean[seats.size()][];
    Arrays.fill(none, NONE);
    return new View(
        episodeStep,
        lanes,
        observations,
        rewards,
        new boolean[rows],
        new boolean[rows],
        none,
        none.clone());
  }

  /** The lanes that take another action. */
  int[] goingOn() {
    int[] going = new int[lanes.length];
    int count = 0;
    for (int row = 0; row < lanes.length; row++) {
      if (!terminated[row] && !truncated[row]) {
        going[count++] = lanes[row];
      }
    }
    return count == going.length ? going : Arrays.copyOf(going, count);
  }
}
