package mmq.learn;

import mmq.agent.RowLog;
import mmq.agent.Transitions;
import mmq.core.Rng;

/**
 * The newest transitions. A row is the state, the action, the next state, the reward and a flag.
 */
public final class Replay {
  private final int stateSize;
  private final ActionScale scale;
  private final int nextStateAt;
  private final int rewardAt;
  private final int terminatedAt;
  private final float rewardShift;
  private final Rng rng;
  private final RowLog log;
  private final float[] row;

  /** Keeps as many as the option {@code replay} says. */
  public Replay(Kit kit, String name, int stateSize, ActionScale scale) {
    this.stateSize = stateSize;
    this.scale = scale;
    rng = kit.rng();
    nextStateAt = stateSize + scale.size();
    rewardAt = nextStateAt + stateSize;
    terminatedAt = rewardAt + 1;
    rewardShift = kit.get(Settings.REWARD_SHIFT).floatValue();
    row = new float[terminatedAt + 1];
    log = kit.log(name, row.length, kit.get(Settings.REPLAY));
  }

  public void add(Transitions transitions) {
    for (int lane = 0; lane < transitions.rows(); lane++) {
      System.arraycopy(transitions.observations(), lane * stateSize, row, 0, stateSize);
      for (int i = 0; i < scale.size(); i++) {
        row[stateSize + i] = scale.toUnit(i, transitions.actions()[lane * scale.size() + i]);
      }
      System.arraycopy(
          transitions.nextObservations(), lane * stateSize, row, nextStateAt, stateSize);
      row[rewardAt] = (float) transitions.rewards()[lane];
      row[terminatedAt] = transitions.terminated()[lane] ? 1 : 0;
      log.append(row, 0);
    }
  }

  /**
   * Fills the batch uniformly, with replacement, and takes {@code reward-shift} off the rewards.
   */
  public void draw(Batch batch) {
    for (int i = 0; i < batch.rows; i++) {
      log.read(log.start() + rng.nextInt(log.size()), row, 0);
      System.arraycopy(row, 0, batch.states, i * stateSize, stateSize);
      System.arraycopy(row, 0, batch.stateActions, i * nextStateAt, nextStateAt);
      System.arraycopy(row, nextStateAt, batch.nextStates, i * stateSize, stateSize);
      batch.rewards[i] = row[rewardAt] - rewardShift;
      batch.terminated[i] = row[terminatedAt] != 0;
    }
  }
}
