package mmq.learn;

import java.util.function.UnaryOperator;
import mmq.internal.net.Accelerator;

/** A deterministic policy, tanh of a network, and its target copy. */
public final class Actor {
  private final Net net;

  private final Net target;
  private final int rows;
  private final int actionSize;
  private final double saturationCost;
  private final float[] outputs;
  private final float[] actions;
  private final float[] gradients;
  private final Metric losses;

  /**
   * Makes both networks.
   *
   * @param saturationCost weight, in the loss, of the mean squared output before tanh
   */
  public Actor(Kit kit, String name, int stateSize, int actionSize, double saturationCost) {
    this.actionSize = actionSize;
    this.saturationCost = saturationCost;
    net = kit.network(name, stateSize, actionSize);
    target = kit.targetOf(net);
    rows = kit.get(Settings.BATCH);
    outputs = new float[rows * actionSize];
    actions = new float[rows * actionSize];
    gradients = new float[rows * actionSize];
    losses = kit.metric(name + "_loss");
  }

  public Net net() {
    return net;
  }

  Net target() {
    return target;
  }

  public void act(float[] states, int count, float[] chosen) {
    net.predictOnHost(states, count, chosen);
    Floats.tanh(chosen, count * actionSize);
  }

  public void actAsTarget(float[] states, int count, float[] chosen) {
    target.predict(states, count, chosen);
    Floats.tanh(chosen, count * actionSize);
  }

  /** One step on −mean Q(s, π(s)), which it returns. The critic is left as it is. */
  public double improve(Batch batch, Critic critic) {
    return improve(batch.states, critic, batch.stateActions, batch.stateSize);
  }

  /** The same for a critic whose inputs hold this actor's action from {@code column} on. */
  public double improve(float[] states, Critic critic, float[] criticInputs, int column) {
    Accelerator accelerator = net.accelerator();
    if (accelerator != null) {
      return improveOn(accelerator, states, critic, criticInputs, column);
    }
    return improve(states, critic, criticInputs, column, UnaryOperator.identity());
  }

  /**
   * The same, with the critic's gradient taken at other actions than the actor's own.
   *
   * @param shake gives those, such as noisy ones, and leaves its argument as it is
   */
  public double improve(
      float[] states,
      Critic critic,
      float[] criticInputs,
      int column,
      UnaryOperator<float[]> shake) {
    net.forward(states, rows, outputs);
    for (int i = 0; i < outputs.length; i++) {
      actions[i] = Floats.tanh(outputs[i]);
    }
    double loss = -critic.meanValueWith(criticInputs, column, shake.apply(actions), gradients);
    double cost = saturationCost / outputs.length;
    for (int i = 0; i < outputs.length; i++) {
      loss += cost * outputs[i] * outputs[i];
      gradients[i] = (float) (2 * cost * outputs[i] - gradients[i] * (1 - actions[i] * actions[i]));
    }
    net.descend(loss, gradients);
    losses.add(loss);
    return loss;
  }

  private double improveOn(
      Accelerator accelerator, float[] states, Critic critic, float[] criticInputs, int column) {
    accelerator.improve(
        new Accelerator.Pair(net.network(), critic.net().network()),
        states,
        rows,
        criticInputs,
        column,
        saturationCost,
        net.learningRate(),
        net.into(outputs),
        critic.net().into(critic.values()));
    accelerator.await();
    double loss = -Floats.mean(critic.values());
    for (float output : outputs) {
      loss += saturationCost / outputs.length * output * output;
    }
    net.checkLoss(loss);
    losses.add(loss);
    return loss;
  }
}
