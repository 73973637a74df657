package mmq.learn;

import java.util.function.DoubleConsumer;
import java.util.function.ObjDoubleConsumer;
import mmq.core.Box;
import mmq.core.Rng;

/** A lower and an upper quantile network, with candidates uniform between them. */
final class QuantileModel implements NextStateModel {
  private final class Bound {
    final Net net;
    final Objective objective;
    final float[] values = new float[batch.states.length];

    Bound(Kit kit, String name, double level) {
      this.net = kit.network(name, batch.stateActionSize(), batch.stateSize);
      this.objective = new Objective.Pinball(level);
    }

    void fit(float[] stateActions, float[] increments, int rows, ObjDoubleConsumer<float[]> first) {
      net.fit(stateActions, rows, increments, objective, /* steps= */ 1, values, gradients, first);
    }

    /** Only here is the bound clipped: in the loss, clipping would leave it without a gradient. */
    void place(float[] copy) {
      net.await();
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
  private double lowLoss;
  private DoubleConsumer losses = unused -> {};

  // Made once, so that a round allocates nothing.
  private final ObjDoubleConsumer<float[]> keepLow;
  private final ObjDoubleConsumer<float[]> reportBoth;

  QuantileModel(Kit kit, Batch batch, int number) {
    this.batch = batch;
    this.stateSpace = batch.stateSpace;
    gradients = new float[batch.states.length];
    low = new Bound(kit, "lower_quantile_" + number, kit.get(Settings.LOWER_QUANTILE));
    high = new Bound(kit, "upper_quantile_" + number, kit.get(Settings.UPPER_QUANTILE));
    keepLow = (unused, loss) -> lowLoss = loss;
    reportBoth = (unused, loss) -> losses.accept(lowLoss + loss);
  }

  @Override
  public void fit(float[] stateActions, float[] increments, int rows, DoubleConsumer losses) {
    this.losses = losses;
    low.fit(stateActions, increments, rows, keepLow);
    high.fit(stateActions, increments, rows, reportBoth);
  }

  @Override
  public void predict(float[] lower, float[] upper) {
    low.net.predictSoon(batch.stateActions, batch.rows, low.values);
    high.net.predictSoon(batch.stateActions, batch.rows, high.values);
    low.place(lower);
    high.place(upper);
  }

  @Override
  public void draw(Rng rng, float[] nextStates, int offset) {
    for (int i = 0; i < low.values.length; i++) {
      nextStates[offset + i] = (float) rng.uniform(low.values[i], high.values[i]);
    }
  }
}
