package mmq.internal.learners;

import mmq.agent.RowLog;
import mmq.agent.Snapshot;
import mmq.agent.Transitions;
import mmq.core.Rng;

/**
 * The newest transitions. A row is the state, the action, the next state, the reward and a flag.
 */
final class Replay {
  private final int stateSize;
  private final ActionScale scale;
  private final int nextStateAt;
  private final int rewardAt;
  private final int terminatedAt;
  private final float rewardShift;
  private final RowLog log;
  private final float[] row;

  Replay(Parts parts, int stateSize, ActionScale scale) {
    this.stateSize = stateSize;
    this.scale = scale;
    nextStateAt = stateSize + scale.size();
    rewardAt = nextStateAt + stateSize;
    terminatedAt = rewardAt + 1;
    rewardShift = parts.get(Settings.REWARD_SHIFT).floatValue();
    row = new float[terminatedAt + 1];
    log = new RowLog(row.length, parts.get(Settings.REPLAY));
  }

  void add(Transitions transitions) {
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

  /** Fills the batch uniformly, with replacement. */
  void draw(Rng rng, Batch batch) {
    for (int i = 0; i < batch.rows; i++) {
      log.read(log.start() + rng.nextInt(log.size()), row, 0);
      System.arraycopy(row, 0, batch.states, i * stateSize, stateSize);
      System.arraycopy(row, 0, batch.stateActions, i * nextStateAt, nextStateAt);
      System.arraycopy(row, nextStateAt, batch.nextStates, i * stateSize, stateSize);
      batch.rewards[i] = row[rewardAt] - rewardShift;
      batch.terminated[i] = row[terminatedAt] != 0;
    }
  }

  void save(Snapshot snapshot) {
    snapshot.putLog("replay", log);
  }

  void restore(Snapshot snapshot) {
    snapshot.loadLog("replay", log);
  }
}
