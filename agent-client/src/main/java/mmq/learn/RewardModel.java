package mmq.learn;

import java.util.Arrays;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The reward of candidate next states, by the option {@code reward-input}. */
final class RewardModel {
  private static final Objective SQUARED = new Objective.Squared(1);

  private final Batch batch;
  private final int perRow;

  /** Absent if candidates get the real reward, or there are none. */
  private final @Nullable Net net;

  /** Rows of (s, a, s′); empty if the network reads s′ alone. */
  private final float[] transitions;

  private final float[] rewards;
  private final float[] gradients;
  private final ObjDoubleConsumer<float[]> recorder;

  /** For {@code perRow} candidates for each row of the batch. */
  RewardModel(Kit kit, Batch batch, int perRow) {
    this.batch = batch;
    this.perRow = perRow;
    String input = perRow == 0 ? Settings.OBSERVED : kit.get(Settings.REWARD_INPUT);
    boolean whole = input.equals(Settings.TRANSITION);
    int width = batch.stateSize + (whole ? batch.stateActionSize() : 0);
    net = input.equals(Settings.OBSERVED) ? null : kit.network("reward", width, 1);
    rewards = new float[perRow * batch.rows];
    transitions = new float[whole ? rewards.length * width : 0];
    gradients = new float[batch.rows];
    Metric losses = kit.metric("reward_loss");
    recorder = (unused, loss) -> losses.add(loss);
  }

  /** One step towards the batch's rewards. */
  void fit() {
    if (net != null) {
      net.fit(
          inputs(batch.nextStates, 1),
          batch.rows,
          batch.rewards,
          SQUARED,
          /* steps= */ 1,
          rewards,
          gradients,
          recorder);
    }
  }

  /** One reward for each candidate, given row by row; valid until the next call. */
  float[] of(float[] candidates) {
    if (net != null) {
      net.predict(inputs(candidates, perRow), rewards.length, rewards);
    } else {
      for (int row = 0; row < batch.rows; row++) {
        Arrays.fill(rewards, row * perRow, (row + 1) * perRow, batch.rewards[row]);
      }
    }
    return rewards;
  }

  private float[] inputs(float[] nextStates, int count) {
    if (transitions.length == 0) {
      return nextStates;
    }
    int front = batch.stateActionSize();
    int width = front + batch.stateSize;
    for (int i = 0; i < count * batch.rows; i++) {
      System.arraycopy(batch.stateActions, i / count * front, transitions, i * width, front);
    }
    Floats.put(nextStates, batch.stateSize, count * batch.rows, transitions, width, front);
    return transitions;
  }
}
