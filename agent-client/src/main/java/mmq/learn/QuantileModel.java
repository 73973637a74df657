package mmq.learn;

import mmq.core.Box;
import mmq.core.Rng;

/** A lower and an upper quantile network, with candidates uniform between them. */
final class QuantileModel implements NextStateModel {
  private final class Bound {
    final Net net;
    final double level;
    final float[] values = new float[batch.states.length];

    Bound(Kit kit, String name, double level) {
      this.net = kit.network(name, batch.stateActionSize(), batch.stateSize);
      this.level = level;
    }

    double fit(float[] stateActions, float[] increments, int rows) {
      net.forward(stateActions, rows, values);
      double loss = Losses.pinball(values, increments, level, gradients);
      net.descend(loss, gradients);
      return loss;
    }

    /** Only here is the bound clipped: in the loss, clipping would leave it without a gradient. */
    void predict(float[] copy) {
      net.predict(batch.stateActions, batch.rows, values);
      for (int i = 0; i < values.length; i++) {
        values[i] = stateSpace.clip(i % batch.stateSize, batch.states[i] + values[i]);
      }
      System.arraycopy(values, 0, copy, 0, values.length);
    }
  }

  private final Batch batch;
  private final Box stateSpace;
  private final float[] gradients;
  private final Bound low;
  private final Bound high;

  QuantileModel(Kit kit, Batch batch, int number) {
    this.batch = batch;
    this.stateSpace = batch.stateSpace;
    gradients = new float[batch.states.length];
    low = new Bound(kit, "lower_quantile_" + number, kit.get(Settings.LOWER_QUANTILE));
    high = new Bound(kit, "upper_quantile_" + number, kit.get(Settings.UPPER_QUANTILE));
  }

  @Override
  public double fit(float[] stateActions, float[] increments, int rows) {
    return low.fit(stateActions, increments, rows) + high.fit(stateActions, increments, rows);
  }

  @Override
  public void predict(float[] lower, float[] upper) {
    low.predict(lower);
    high.predict(upper);
  }

  @Override
  public void draw(Rng rng, float[] nextStates, int offset) {
    for (int i = 0; i < low.values.length; i++) {
      nextStates[offset + i] = (float) rng.uniform(low.values[i], high.values[i]);
    }
  }
}
