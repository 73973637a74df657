package mmq.agent;

/**
 * One training step in each of some lanes. Every array has one row per lane, one after another. Do
 * not change them.
 *
 * @param actions as played, that is, clipped to their bounds
 * @param nextObservations the true next observations, also where an episode ended
 * @param terminated the episode reached a final state: do not bootstrap
 * @param truncated the episode ran out of time: do bootstrap
 */
public record Transitions(
    int[] lanes,
    float[] observations,
    float[] actions,
    double[] rewards,
    float[] nextObservations,
    boolean[] terminated,
    boolean[] truncated) {
  public int rows() {
    return lanes.length;
  }
}
