package mmq.internal.learners;

/** Transitions drawn from replay. Actions are scaled to [-1, 1], and rewards are shifted. */
final class Batch {
  final int rows;
  final int stateSize;
  final int actionSize;
  final float[] states;

  /** Each state followed by its action: the input of critics and models. */
  final float[] stateActions;

  final float[] rewards;
  final float[] nextStates;
  final boolean[] terminated;

  private final float discount;

  Batch(Parts parts, int stateSize, int actionSize) {
    this.rows = parts.get(Settings.BATCH);
    this.stateSize = stateSize;
    this.actionSize = actionSize;
    parts.requireRoom("batch", rows, 2 * stateSize + actionSize);
    states = new float[rows * stateSize];
    stateActions = new float[rows * stateActionSize()];
    rewards = new float[rows];
    nextStates = new float[rows * stateSize];
    terminated = new boolean[rows];
    discount = parts.get(Settings.DISCOUNT).floatValue();
  }

  int stateActionSize() {
    return stateSize + actionSize;
  }

  /** The reward plus the discounted value of what follows, which is nothing after termination. */
  float backup(int row, float reward, float nextValue) {
    return terminated[row] ? reward : reward + discount * nextValue;
  }

  /** Turns the value of each row's next state into the {@link #backup} of its real reward. */
  void backUp(float[] values) {
    for (int row = 0; row < rows; row++) {
      values[row] = backup(row, rewards[row], values[row]);
    }
  }
}
