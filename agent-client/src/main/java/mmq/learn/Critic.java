package mmq.learn;

import java.util.Arrays;
import java.util.function.ObjDoubleConsumer;

/** A network that gives one value for each row of a batch, fitted by squared error. */
public final class Critic {
  private final Net net;

  private final int rows;
  private final int inputSize;
  private final float[] values;
  private final float[] valueGradients;
  private final float[] probe;
  private final float[] probeGradients;
  private final Metric losses;
  private final Metric meanValues;
  private final ObjDoubleConsumer<float[]> recorder = this::record;

  /** Its metrics are NAME_loss and {@code valueMetric}. */
  public Critic(Kit kit, String name, String valueMetric, int inputSize) {
    this.inputSize = inputSize;
    net = kit.network(name, inputSize, 1);
    rows = kit.get(Settings.BATCH);
    values = new float[rows];
    valueGradients = new float[rows];
    probe = new float[rows * inputSize];
    probeGradients = new float[rows * inputSize];
    losses = kit.metric(name + "_loss");
    meanValues = kit.metric(valueMetric);
  }

  /** Q(s, a). */
  public static Critic ofActions(Kit kit, Batch batch) {
    return new Critic(kit, "critic", "mean_q", batch.stateActionSize());
  }

  public Net net() {
    return net;
  }

  public void fit(float[] inputs, float[] targets, int steps) {
    fit(inputs, targets, steps, 1);
  }

  /**
   * Takes several steps towards the same targets. Metrics come from before the first, since later
   * losses only say how well one batch can be memorised.
   *
   * @param hysteresis a factor on each error whose target is below the estimate
   */
  public void fit(float[] inputs, float[] targets, int steps, double hysteresis) {
    Objective objective = new Objective.Squared(hysteresis);
    net.fit(inputs, rows, targets, objective, steps, values, valueGradients, recorder);
  }

  private void record(float[] estimates, double loss) {
    losses.add(loss);
    meanValues.add(Floats.mean(estimates));
  }

  /**
   * The mean value of {@code inputs} with {@code choices} in place of some of their columns.
   *
   * @param gradients gets the mean's gradient with respect to {@code choices}
   */
  public double meanValueWith(float[] inputs, int column, float[] choices, float[] gradients) {
    int width = choices.length / rows;
    System.arraycopy(inputs, 0, probe, 0, probe.length);
    Floats.put(choices, width, rows, probe, inputSize, column);
    net.forward(probe, rows, values);
    Arrays.fill(valueGradients, 1f / rows);
    net.network().backwardToInputs(valueGradients, probeGradients);
    for (int row = 0; row < rows; row++) {
      System.arraycopy(probeGradients, row * inputSize + column, gradients, row * width, width);
    }
    return Floats.mean(values);
  }

  /** Where {@link #lastMagnitude} looks, for an actor whose step an accelerator takes. */
  float[] values() {
    return values;
  }

  /** The mean absolute value in the last {@link #meanValueWith}. */
  public double lastMagnitude() {
    double sum = 0;
    for (float value : values) {
      sum += Math.abs(value);
    }
    return sum / rows;
  }
}
