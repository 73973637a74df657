package mmq.internal.lab.prey;

import mmq.agent.Turn;

/** A scripted predator: full thrust towards where the prey will be in two steps. */
final class Pursuit {
  private static final int ACTION_SIZE = 5;
  private static final float LEAD_SECONDS = 0.2f;

  private Pursuit() {}

  /** A predator's observation ends with the prey's relative position and then its velocity. */
  static float[] act(Turn turn) {
    float[] seen = turn.observations();
    float[] actions = new float[turn.rows() * ACTION_SIZE];
    for (int row = 0; row < turn.rows(); row++) {
      int end = (row + 1) * (seen.length / turn.rows());
      float x = seen[end - 4] + LEAD_SECONDS * seen[end - 2];
      float y = seen[end - 3] + LEAD_SECONDS * seen[end - 1];
      float longer = Math.max(Math.max(Math.abs(x), Math.abs(y)), Float.MIN_NORMAL);
      int at = row * ACTION_SIZE;
      actions[at + 1] = x / longer;
      actions[at + 2] = -x / longer;
      actions[at + 3] = y / longer;
      actions[at + 4] = -y / longer;
    }
    return actions;
  }
}
