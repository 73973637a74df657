package mmq.learn;

import mmq.core.Box;

/** Transitions drawn from replay. Actions are scaled to [-1, 1], and rewards are shifted. */
public final class Batch {
  public final int rows;
  public final Box stateSpace;
  public final int stateSize;
  public final int actionSize;
  public final float[] states;

  /** Each state followed by its action: the input of critics and models. */
  public final float[] stateActions;

  public final float[] rewards;
  public final float[] nextStates;
  public final boolean[] terminated;

  private final float discount;

  /** Has as many rows as the option {@code batch} says. */
  public Batch(Kit kit, Box stateSpace, int actionSize) {
    this.stateSpace = stateSpace;
    this.rows = kit.get(Settings.BATCH);
    this.stateSize = stateSpace.size();
    this.actionSize = actionSize;
    kit.requireRoom("batch", rows, 2 * stateSize + actionSize);
    states = new float[rows * stateSize];
    stateActions = new float[rows * stateActionSize()];
    rewards = new float[rows];
    nextStates = new float[rows * stateSize];
    terminated = new boolean[rows];
    discount = kit.get(Settings.DISCOUNT).floatValue();
  }

  public int stateActionSize() {
    return stateSize + actionSize;
  }

  /** The reward plus the discounted value of what follows, which is nothing after termination. */
  public float backup(int row, float reward, float nextValue) {
    return terminated[row] ? reward : reward + discount * nextValue;
  }

  /** Turns the value of each row's next state into the {@link #backup} of its real reward. */
  public void backUp(float[] values) {
    for (int row = 0; row < rows; row++) {
      values[row] = backup(row, rewards[row], values[row]);
    }
  }
}
