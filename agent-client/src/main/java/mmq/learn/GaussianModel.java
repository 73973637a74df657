package mmq.learn;

import java.util.function.DoubleConsumer;
import mmq.core.Box;
import mmq.core.Rng;

/**
 * One network for the mean and variance of each value's increment. Its bounds are the Gaussian's
 * quantiles and serve only to measure coverage: candidates come from the whole distribution.
 */
final class GaussianModel implements NextStateModel {
  private final Batch batch;
  private final Box stateSpace;
  private final Net net;
  private final double minVariance;
  private final double lowerScore;
  private final double upperScore;
  private final float[] outputs;
  private final float[] gradients;
  private final double[] means;
  private final double[] sigmas;

  GaussianModel(Kit kit, Batch batch, int number) {
    this.batch = batch;
    this.stateSpace = batch.stateSpace;
    net = kit.network("gaussian_" + number, batch.stateActionSize(), 2 * batch.stateSize);
    minVariance = kit.get(Settings.MIN_VARIANCE);
    lowerScore = normalQuantile(kit.get(Settings.LOWER_QUANTILE));
    upperScore = normalQuantile(kit.get(Settings.UPPER_QUANTILE));
    means = new double[batch.states.length];
    sigmas = new double[means.length];
    outputs = new float[2 * means.length];
    gradients = new float[outputs.length];
  }

  @Override
  public void fit(float[] stateActions, float[] increments, int rows, DoubleConsumer losses) {
    net.forward(stateActions, rows, outputs);
    double loss = Losses.gaussian(outputs, increments, minVariance, gradients);
    net.descend(loss, gradients);
    losses.accept(loss);
  }

  @Override
  public void predict(float[] lower, float[] upper) {
    net.predict(batch.stateActions, batch.rows, outputs);
    for (int i = 0; i < means.length; i++) {
      means[i] = batch.states[i] + outputs[2 * i];
      sigmas[i] = Math.sqrt(Losses.variance(outputs[2 * i + 1], minVariance));
      lower[i] = valueAt(i, lowerScore);
      upper[i] = valueAt(i, upperScore);
    }
  }

  @Override
  public void draw(Rng rng, float[] nextStates, int offset) {
    for (int i = 0; i < means.length; i++) {
      nextStates[offset + i] = valueAt(i, rng.gaussian());
    }
  }

  private float valueAt(int i, double score) {
    return stateSpace.clip(i % batch.stateSize, (float) (means[i] + sigmas[i] * score));
  }

  /** By Newton's method, which from 0 approaches the root from one side. */
  static double normalQuantile(double level) {
    double z = 0;
    for (int iteration = 0; iteration < 30; iteration++) {
      // The distribution function is 1/2 + density · (z + z³/3 + z⁵/(3·5) + ...).
      double series = 0;
      double term = z;
      for (int odd = 3; odd < 200; odd += 2) {
        series += term;
        term *= z * z / odd;
      }
      double density = StrictMath.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
      z -= (0.5 - level) / density + series;
    }
    return z;
  }
}
