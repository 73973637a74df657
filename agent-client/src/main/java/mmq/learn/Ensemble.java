package mmq.learn;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import mmq.core.InputException;
import mmq.core.Rng;

/** MMQ's next-state models: one by default, and none if no candidates are wanted. */
final class Ensemble {
  private final List<NextStateModel> models = new ArrayList<>();
  private final Batch batch;
  private final Rng rng;
  private final int samples;

  /** How many rows of the batch each model fits, and those rows. */
  private final int share;

  private final int[] order;
  private final float[] stateActions;
  private final float[] increments;

  private final float[] lower;
  private final float[] upper;
  private final boolean[] covered;
  private final DoubleConsumer losses;
  private final Metric coverage;

  Ensemble(Kit kit, Batch batch) {
    if (kit.get(Settings.LOWER_QUANTILE) > kit.get(Settings.UPPER_QUANTILE)) {
      throw new InputException("lower-quantile must not be above upper-quantile");
    }
    this.batch = batch;
    rng = kit.rng();
    samples = kit.get(Settings.SAMPLES);
    int size = samples == 0 ? 0 : kit.get(Settings.ENSEMBLE);
    for (int number = 0; number < size; number++) {
      models.add(
          kit.get(Settings.MODEL).equals(Settings.GAUSSIAN)
              ? new GaussianModel(kit, batch, number)
              : new QuantileModel(kit, batch, number));
    }
    double fraction = size > 1 ? kit.get(Settings.ENSEMBLE_SHARE) : 1;
    share = (int) Math.max(1, Math.round(fraction * batch.rows));
    order = new int[batch.rows];
    stateActions = new float[share * batch.stateActionSize()];
    increments = new float[share * batch.stateSize];
    lower = new float[batch.states.length];
    upper = new float[batch.states.length];
    covered = new boolean[batch.states.length];
    losses = kit.metric("model_loss")::add;
    coverage = kit.metric("coverage");
  }

  /** One step on each model, each on rows of its own. */
  void fit() {
    for (NextStateModel model : models) {
      chooseRows();
      model.fit(stateActions, increments, share, losses);
    }
  }

  private void chooseRows() {
    int width = batch.stateActionSize();
    int size = batch.stateSize;
    Arrays.setAll(order, row -> row);
    for (int chosen = 0; chosen < share; chosen++) {
      int pick = share == batch.rows ? chosen : chosen + rng.nextInt(batch.rows - chosen);
      int row = order[pick];
      order[pick] = order[chosen];
      System.arraycopy(batch.stateActions, row * width, stateActions, chosen * width, width);
      for (int i = 0; i < size; i++) {
        increments[chosen * size + i] =
            batch.nextStates[row * size + i] - batch.states[row * size + i];
      }
    }
  }

  /** Writes {@code samples} blocks for each model. A block is one candidate for every row. */
  void draw(float[] candidates) {
    if (models.isEmpty()) {
      return;
    }
    Arrays.fill(covered, false);
    int offset = 0;
    for (NextStateModel model : models) {
      model.predict(lower, upper);
      markCovered();
      for (int sample = 0; sample < samples; sample++) {
        model.draw(rng, candidates, offset);
        offset += batch.states.length;
      }
    }
    for (boolean inside : covered) {
      coverage.add(inside ? 1 : 0);
    }
  }

  private void markCovered() {
    for (int i = 0; i < covered.length; i++) {
      float real = batch.nextStates[i];
      covered[i] |= real >= Math.min(lower[i], upper[i]) && real <= Math.max(lower[i], upper[i]);
    }
  }
}
