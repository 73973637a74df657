package mmq.internal.learners;

/** A deterministic policy, tanh of a network, and its target copy. */
final class Actor {
  final Net net;

  private final Net target;
  private final int rows;
  private final int actionSize;
  private final double saturationCost;
  private final float[] outputs;
  private final float[] actions;
  private final float[] gradients;
  private final Metrics.Mean losses;

  /**
   * Makes both networks.
   *
   * @param saturationCost weight, in the loss, of the mean squared output before tanh
   */
  Actor(Parts parts, String name, int stateSize, int actionSize, double saturationCost) {
    this.actionSize = actionSize;
    this.saturationCost = saturationCost;
    net = parts.network(name, stateSize, actionSize);
    target = parts.targetOf(net);
    rows = parts.get(Settings.BATCH);
    outputs = new float[rows * actionSize];
    actions = new float[rows * actionSize];
    gradients = new float[rows * actionSize];
    losses = parts.metrics.mean("actor_loss");
  }

  void act(float[] states, int count, float[] chosen) {
    net.predict(states, count, chosen);
    Tanh.apply(chosen, count * actionSize);
  }

  void actAsTarget(float[] states, int count, float[] chosen) {
    target.predict(states, count, chosen);
    Tanh.apply(chosen, count * actionSize);
  }

  /** One step on −mean Q(s, π(s)), which it returns. The critic is left as it is. */
  double improve(Batch batch, Critic critic) {
    return improve(batch.states, critic, batch.stateActions, batch.stateSize);
  }

  /** The same for a critic whose inputs hold this actor's action from {@code column} on. */
  double improve(float[] states, Critic critic, float[] criticInputs, int column) {
    net.forward(states, rows, outputs);
    for (int i = 0; i < outputs.length; i++) {
      actions[i] = Tanh.of(outputs[i]);
    }
    double loss = -critic.meanValueWith(criticInputs, column, actions, gradients);
    double cost = saturationCost / outputs.length;
    for (int i = 0; i < outputs.length; i++) {
      loss += cost * outputs[i] * outputs[i];
      gradients[i] = (float) (2 * cost * outputs[i] - gradients[i] * (1 - actions[i] * actions[i]));
    }
    net.descend(loss, gradients);
    losses.add(loss);
    return loss;
  }
}
