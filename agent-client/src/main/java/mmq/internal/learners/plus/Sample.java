package mmq.internal.learners.plus;

/**
 * A batch of stretches of a few steps each. A row's target is its return, plus its discount times
 * the value of its next state.
 */
final class Sample {
  final int rows;
  final float[] states;
  final float[] actions;
  final boolean[] allowed;
  final double[] returns;
  final double[] discounts;
  final float[] nextStates;
  final boolean[] nextAllowed;

  /** The standardised reward that came with each state, or 0 at the start of an episode. */
  final float[] cues;

  final float[] nextCues;

  Sample(int rows, int stateSize, int actionSize) {
    this.rows = rows;
    states = new float[rows * stateSize];
    actions = new float[rows * actionSize];
    allowed = new boolean[actions.length];
    returns = new double[rows];
    discounts = new double[rows];
    nextStates = new float[states.length];
    nextAllowed = new boolean[actions.length];
    cues = new float[rows];
    nextCues = new float[rows];
  }
}
