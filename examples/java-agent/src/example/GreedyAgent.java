package example;

import java.util.Map;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.RowLog;
import mmq.agent.Snapshot;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.net.Layers;
import mmq.net.Network;

/** Fits a network to the reward of (observation, action), and tries a fixed set of actions on it. */
final class GreedyAgent implements Agent {
  private static final int BATCH = 32;

  private final int observationSize;
  private final int actionSize;
  private final int inputSize;
  private final double epsilon;
  private final float[][] choices;

  // All that changes in training, and so all that a checkpoint needs.
  private final Rng rng;
  private final Network network;
  private final RowLog replay;

  private double lossSum;
  private int updates;

  GreedyAgent(AgentContext context) {
    Box actions = context.spaces().action();
    observationSize = context.spaces().observation().size();
    actionSize = actions.size();
    inputSize = observationSize + actionSize;
    epsilon = context.options().get(Greedy.EPSILON);
    rng = Rng.of(context.seed());
    choices = new float[context.options().get(Greedy.CHOICES)][actionSize];
    for (float[] choice : choices) {
      for (int i = 0; i < actionSize; i++) {
        choice[i] = (float) rng.uniform(actions.low(i), actions.high(i));
      }
    }
    Layers layers = Layers.of(inputSize, 32, 32, 1);
    network = context.backend().create(layers, layers.initialParameters(rng));
    replay = new RowLog(inputSize + 1, 100_000);
  }

  @Override
  public float[] act(Turn turn) {
    float[] actions = new float[turn.rows() * actionSize];
    for (int row = 0; row < turn.rows(); row++) {
      // Evaluation must not draw from the generator, or it would change the training that follows.
      boolean explore = turn.training() && rng.nextDouble() < epsilon;
      int choice = explore ? rng.nextInt(choices.length) : best(turn.observations(), row);
      System.arraycopy(choices[choice], 0, actions, row * actionSize, actionSize);
    }
    return actions;
  }

  private int best(float[] observations, int row) {
    float[] inputs = new float[choices.length * inputSize];
    for (int i = 0; i < choices.length; i++) {
      System.arraycopy(observations, row * observationSize, inputs, i * inputSize, observationSize);
      System.arraycopy(choices[i], 0, inputs, i * inputSize + observationSize, actionSize);
    }
    float[] rewards = new float[choices.length];
    network.predict(inputs, choices.length, rewards);
    int best = 0;
    for (int i = 1; i < choices.length; i++) {
      best = rewards[i] > rewards[best] ? i : best;
    }
    return best;
  }

  @Override
  public void learn(Transitions step) {
    float[] entry = new float[inputSize + 1];
    for (int row = 0; row < step.rows(); row++) {
      System.arraycopy(step.observations(), row * observationSize, entry, 0, observationSize);
      System.arraycopy(step.actions(), row * actionSize, entry, observationSize, actionSize);
      entry[inputSize] = (float) step.rewards()[row];
      replay.append(entry, 0);
    }
    update();
  }

  private void update() {
    float[] entry = new float[inputSize + 1];
    float[] inputs = new float[BATCH * inputSize];
    float[] rewards = new float[BATCH];
    for (int row = 0; row < BATCH; row++) {
      replay.read(replay.start() + rng.nextInt(replay.size()), entry, 0);
      System.arraycopy(entry, 0, inputs, row * inputSize, inputSize);
      rewards[row] = entry[inputSize];
    }

    // The loss is plain Java: the network needs only its gradient at the outputs.
    float[] outputs = new float[BATCH];
    float[] gradients = new float[BATCH];
    network.forward(inputs, BATCH, outputs);
    for (int row = 0; row < BATCH; row++) {
      float error = outputs[row] - rewards[row];
      gradients[row] = 2 * error / BATCH;
      lossSum += error * error / BATCH;
    }
    network.backwardToParameters(gradients);
    network.adamStep(0.003f);
    updates++;
  }

  @Override
  public Map<String, Double> takeMetrics() {
    double loss = updates == 0 ? Double.NaN : lossSum / updates;
    lossSum = 0;
    updates = 0;
    return Map.of("reward_loss", loss);
  }

  @Override
  public void save(Snapshot snapshot) {
    snapshot.putLong("rng", rng.state());
    snapshot.putNetwork("reward", network);
    snapshot.putLog("replay", replay);
  }

  @Override
  public void restore(Snapshot snapshot) {
    rng.restore(snapshot.getLong("rng"));
    snapshot.loadNetwork("reward", network);
    snapshot.loadLog("replay", replay);
  }
}
