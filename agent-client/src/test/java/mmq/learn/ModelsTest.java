package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelsTest {
  private static final Spaces LINE = new Spaces(Box.unbounded(1), Box.of(1, -1, 1));

  /** An agent whose parts a test may build a model from. */
  private static ReplayAgent host(String options) {
    return Seat.agent("mmq hidden=16 learning-rate=0.003" + options, LINE);
  }

  /** Fits to increments of 0.5a + (1 + 0.5s) · noise, and checks the bounds all over the space. */
  private static void assertRecovers(
      Batch batch, NextStateModel model, ToDoubleFunction<Rng> noise, double low, double high) {
    Rng rng = Rng.of(1);
    float[] increments = new float[batch.rows];
    for (int step = 0; step < 1500; step++) {
      for (int row = 0; row < batch.rows; row++) {
        float state = (float) rng.uniform(-1, 1);
        float action = (float) rng.uniform(-1, 1);
        batch.states[row] = state;
        batch.stateActions[2 * row] = state;
        batch.stateActions[2 * row + 1] = action;
        increments[row] = (float) (0.5 * action + (1 + 0.5 * state) * noise.applyAsDouble(rng));
      }
      model.fit(batch.stateActions, increments, batch.rows, loss -> {});
    }
    float[] lower = new float[batch.rows];
    float[] upper = new float[batch.rows];
    model.predict(lower, upper);
    double lowerMiss = 0;
    double upperMiss = 0;
    for (int row = 0; row < batch.rows; row++) {
      double centre = batch.states[row] + 0.5 * batch.stateActions[2 * row + 1];
      double spread = 1 + 0.5 * batch.states[row];
      lowerMiss += Math.abs(lower[row] - (centre + spread * low)) / batch.rows;
      upperMiss += Math.abs(upper[row] - (centre + spread * high)) / batch.rows;
    }
    assertThat(lowerMiss).isLessThan(0.03 * (high - low));
    assertThat(upperMiss).isLessThan(0.03 * (high - low));
  }

  @Test
  void quantileNetworksRecoverTheQuantilesOfASkewedDistribution() {
    ReplayAgent host = host("");
    assertRecovers(
        host.batch,
        new QuantileModel(host.kit, host.batch, 9),
        rng -> Math.pow(rng.nextDouble(), 2),
        0.05 * 0.05,
        0.95 * 0.95);
  }

  @Test
  void theGaussianModelRecoversMeanAndVariance() {
    ReplayAgent host = host("");
    NextStateModel model = new GaussianModel(host.kit, host.batch, 9);
    assertRecovers(host.batch, model, rng -> 0.3 * rng.gaussian(), -0.3 * 1.645, 0.3 * 1.645);

    float[] lower = new float[host.batch.rows];
    float[] upper = new float[lower.length];
    float[] drawn = new float[lower.length];
    model.predict(lower, upper);
    double inside = 0;
    for (int sample = 0; sample < 100; sample++) {
      model.draw(host.kit.rng(), drawn, 0);
      for (int row = 0; row < drawn.length; row++) {
        inside += lower[row] < drawn[row] && drawn[row] < upper[row] ? 1e-4 : 0;
      }
    }
    assertThat(inside).isCloseTo(0.9, within(0.015));
  }

  @ParameterizedTest
  @CsvSource({"0.5, 0", "0.95, 1.6448536", "0.025, -1.9599640", "0.0001, -3.7190165"})
  void normalQuantilesMatchTheTables(double level, double score) {
    assertThat(GaussianModel.normalQuantile(level)).isCloseTo(score, within(1e-6));
  }

  /** With one-hot inputs, a weight has a gradient only if its row was among those fitted. */
  @ParameterizedTest
  @CsvSource({"1, 100", "3, 80"})
  void eachModelOfAnEnsembleFitsItsOwnRows(int size, int rows) {
    Spaces wide = new Spaces(Box.unbounded(1), Box.of(100, -1, 1));
    ReplayAgent agent = Seat.agent("mmq hidden-layers=0 samples=1 ensemble=" + size, wide);
    for (int row = 0; row < 100; row++) {
      agent.batch.stateActions[101 * row + 1 + row] = 1;
    }
    agent.rule.run();
    Set<Set<Integer>> choices = new HashSet<>();
    for (int model = 0; model < size; model++) {
      float[] gradient = Seat.network(agent, "upper_quantile_" + model).gradient();
      Set<Integer> fitted = new HashSet<>();
      for (int row = 0; row < 100; row++) {
        if (gradient[1 + row] != 0) {
          fitted.add(row);
        }
      }
      assertThat(fitted).hasSize(rows);
      choices.add(fitted);
    }
    assertThat(choices).hasSize(size);
  }

  @Test
  void eachValueOfACandidateIsDrawnOnItsOwnAndWithinTheSpace() {
    ReplayAgent host = Seat.agent("mmq hidden-layers=0 batch=4000", Seat.ODD);
    NextStateModel model = new QuantileModel(host.kit, host.batch, 9);
    float[] biases = new float[18];
    Arrays.fill(biases, 15, 18, -3);
    Seat.set(host, "lower_quantile_9", biases);
    Arrays.fill(biases, 15, 18, 3);
    Seat.set(host, "upper_quantile_9", biases);
    float[] drawn = new float[3 * 4000];
    model.predict(drawn.clone(), drawn.clone());
    model.draw(Rng.of(2), drawn, 0);
    int[] octants = new int[8];
    for (int at = 0; at < drawn.length; at += 3) {
      assertThat(drawn[at]).isBetween(-1f, 1f);
      assertThat(drawn[at + 1]).isBetween(0f, 1f);
      assertThat(drawn[at + 2]).isBetween(-3f, 3f);
      octants[
          (drawn[at] > 0 ? 4 : 0) + (drawn[at + 1] > 0.5 ? 2 : 0) + (drawn[at + 2] > 0 ? 1 : 0)]++;
    }
    assertThat(Arrays.stream(octants)).allMatch(count -> Math.abs(count - 500) < 80);
  }
}
