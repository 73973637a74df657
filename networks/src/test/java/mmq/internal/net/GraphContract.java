package mmq.internal.net;

import static mmq.internal.net.Reference.widen;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import mmq.core.Rng;
import mmq.net.Backend;
import mmq.net.Graph;
import mmq.net.Optimiser;
import mmq.net.Parameter;
import mmq.net.Tensor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every back end's graph must do. */
abstract class GraphContract {
  private static final float UNLIMITED = Float.POSITIVE_INFINITY;

  private Backend backend;
  private Graph graph;

  abstract Backend open();

  @BeforeEach
  void start() {
    backend = open();
    graph = backend.graph();
  }

  @AfterEach
  void stop() {
    backend.close();
  }

  /** The last shape spans more than one block of rows, and more than one panel of columns. */
  static Stream<GraphCase> cases() {
    return Stream.of(
            GraphCase.all(1, 2).stream(),
            GraphCase.all(19, 6).stream(),
            GraphCase.all(261, 35).stream().filter(each -> each.name().startsWith("linear to 5")))
        .flatMap(each -> each);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void gradientsAgreeWithFiniteDifferences(GraphCase subject) {
    GraphCase.Instance instance = subject.on(graph);
    float[] gradient = instance.gradient();
    assertThat(gradient).isNotEqualTo(new float[gradient.length]);
    int offset = 0;
    for (Parameter parameter : instance.parameters) {
      float[] values = parameter.values();
      double largest = 0;
      for (int i = 0; i < values.length; i++) {
        largest = Math.max(largest, Math.abs(gradient[offset + i]));
      }
      for (int i = values.length - 1; i >= 0; i -= 1 + values.length / 12) {
        double difference =
            lossWith(instance, parameter, values, i, 0.01f)
                - lossWith(instance, parameter, values, i, -0.01f);
        assertThat((double) gradient[offset + i])
            .isCloseTo(difference / 0.02, within(0.005 * largest));
      }
      parameter.set(values);
      offset += values.length;
    }
  }

  private static double lossWith(
      GraphCase.Instance instance, Parameter parameter, float[] values, int i, float step) {
    float[] moved = values.clone();
    moved[i] += step;
    parameter.set(moved);
    return instance.loss();
  }

  @Test
  void functionsHaveTheirValuesFromTinyToHuge() {
    float[] xs = {-1e9f, -100, -80, -9, -1.3f, -0.01f, 0, 1e-4f, 0.35f, 0.7f, 1, 2.5f, 20, 80};
    check(xs, Tensor::exp, Math::exp, 1e-37);
    check(xs, Tensor::tanh, Math::tanh, 2e-7);
    check(xs, Tensor::sigmoid, x -> 1 / (1 + Math.exp(-x)), 1e-37);
    check(xs, Tensor::elu, x -> x > 0 ? x : Math.expm1(x), 2e-7);
    check(xs, Tensor::relu, x -> Math.max(x, 0), 0);
    check(xs, Tensor::abs, Math::abs, 0);
    check(xs, x -> x.clamp(-1, 2), x -> Math.max(-1, Math.min(2, x)), 0);
    check(xs, x -> x.times(3).plus(1), x -> 3 * x + 1, 0);
    check(
        new float[] {1e-30f, 0.01f, 0.7f, 0.71f, 1, 1.41f, 1.42f, 3e30f},
        Tensor::log,
        Math::log,
        0);
    assertThat(row(1e9f).tanh().item()).isEqualTo(1);
    assertThat(row(1e9f).sigmoid().item()).isEqualTo(1);
    assertThat(row(100).exp().item()).isInfinite();
  }

  private void check(
      float[] xs, UnaryOperator<Tensor> operation, DoubleUnaryOperator expected, double floor) {
    double[] results = values(operation.apply(row(xs)));
    for (int i = 0; i < xs.length; i++) {
      double right = expected.applyAsDouble(xs[i]);
      assertThat(results[i])
          .as("at %s", xs[i])
          .isCloseTo(right, within(floor + 5e-7 * Math.abs(right)));
    }
    assertThat(operation.apply(row(Float.NaN)).item()).isNaN();
  }

  @Test
  void rearrangementsAndSumsAreRowMajor() {
    Tensor x = graph.input(new float[] {1, 2, 3, 4, 5, 6, 99}, 2, 3);
    assertThat(values(x.rowSums())).containsExactly(6, 15);
    assertThat(x.mean().item()).isEqualTo(3.5f);
    assertThat(values(x.sliceRows(1, 2))).containsExactly(4, 5, 6);
    assertThat(values(x.sliceColumns(1, 3).concat(x.rowSums()))).containsExactly(2, 3, 6, 5, 6, 15);
    assertThat(values(x.minus(row(1, 0, 2)))).containsExactly(0, 2, 1, 3, 5, 4);
    assertThat(values(x.times(x.sliceColumns(0, 1)).min(row(21))))
        .containsExactly(1, 2, 3, 16, 20, 21);
    Tensor matrices = graph.input(new float[] {1, 0, 0, 1, 1, 1, 0, 0, 2, 0, 0, -1}, 2, 6);
    assertThat(values(x.rowProducts(matrices))).containsExactly(4, 5, 10, -6);
    Parameter weights = graph.parameter(new float[] {1, 0, -1, 0, 2, 0}, 2, 3);
    assertThat(values(x.linear(weights, parameter(10, 20)))).containsExactly(8, 24, 8, 30);
  }

  @Test
  void softmaxTakesLargeAndMaskedValues() {
    Tensor logs = row(1000, 1001, -1e9f).logSoftmax();
    double first = 1 / (1 + Math.E);
    assertThat(values(logs.exp()))
        .containsExactly(new double[] {first, 1 - first, 0}, within(1e-6));
    assertThat(values(logs.exp().times(logs))[2]).isCloseTo(0, within(0.0));
  }

  @Test
  void layerNormHasItsFormula() {
    double unit = 1 / Math.sqrt(14 / 3.0 + 1e-5);
    assertThat(values(row(101, 102, 106).layerNorm(parameter(1, 2, 3), parameter(0, 0, 1))))
        .containsExactly(new double[] {-2 * unit, -2 * unit, 9 * unit + 1}, within(2e-5));
  }

  @Test
  void layerNormReluIsTheOneAfterTheOther() {
    Tensor x = graph.input(Reference.noise(Rng.of(1), 57, 1), 19, 3);
    Parameter gains = parameter(1, -2, 3);
    Parameter biases = parameter(0.5f, 0, -1);
    assertThat(values(x.layerNormRelu(gains, biases)))
        .containsExactly(values(x.layerNorm(gains, biases).relu()))
        .contains(0);
  }

  @Test
  void aRowOfDataActsAsARowOfParametersDoes() {
    Parameter x = graph.parameter(Reference.noise(Rng.of(1), 57, 1), 19, 3);
    Parameter learnt = parameter(1, -2, 3);
    List<float[]> gradients = new ArrayList<>();
    for (boolean isData : new boolean[] {true, false}) {
      graph.clear();
      Tensor row = isData ? row(1, -2, 3) : learnt.tensor();
      Optimiser optimiser = graph.adam(List.of(x));
      optimiser.minimise(x.tensor().minus(row).times(row).plus(row).square().mean(), 0, UNLIMITED);
      gradients.add(optimiser.gradient());
    }
    assertThat(gradients.get(0)).containsExactly(gradients.get(1)).doesNotContain(0);
  }

  @Test
  void theRecurrentUnitHasItsFormulaAndForgetsWhereItIsTold() {
    float[] x = Reference.noise(Rng.of(1), 18, 1);
    float[] keep = {1, 1, 1, 0, 1, 1};
    float[] w = {0.5f, -1, 2};
    float[] b = {0.1f, 0.2f, -0.3f};
    double[] expected = new double[6];
    double[] state = {0.3f, -0.6f};
    for (int row = 0; row < 6; row++) {
      double h = state[row % 2] * keep[row];
      double r = 1 / (1 + Math.exp(-(x[3 * row] + w[0] * h + b[0])));
      double z = 1 / (1 + Math.exp(-(x[3 * row + 1] + w[1] * h + b[1])));
      expected[row] = (1 - z) * Math.tanh(x[3 * row + 2] + r * (w[2] * h + b[2])) + z * h;
      state[row % 2] = expected[row];
    }
    Tensor start = graph.input(new float[] {0.3f, -0.6f}, 2, 1);
    Tensor states =
        graph
            .input(x, 6, 3)
            .gru(start, graph.input(keep, 6, 1), graph.parameter(w, 3, 1), parameter(b));
    assertThat(values(states)).containsExactly(expected, within(1e-6));
  }

  @Test
  void adamFollowsItsFormulaOnTheClippedGradient() {
    Parameter first = parameter(3);
    Parameter second = parameter(-4);
    Optimiser adam = graph.adam(List.of(first, second));
    double[] x = {3, -4};
    double[] m = new double[2];
    double[] v = new double[2];
    for (int step = 1; step <= 6; step++) {
      graph.clear();
      adam.minimise(first.tensor().concat(second.tensor()).square().mean(), 0.5f, 3);
      assertThat(widen(adam.gradient())).containsExactly(x, within(1e-5));
      double factor = Math.min(1, 3 / Math.hypot(x[0], x[1]));
      for (int i = 0; i < 2; i++) {
        double g = factor * x[i];
        m[i] = 0.9 * m[i] + 0.1 * g;
        v[i] = 0.999 * v[i] + 0.001 * g * g;
        x[i] -=
            0.5 * m[i] / (1 - Math.pow(0.9, step)) / Math.sqrt(v[i] / (1 - Math.pow(0.999, step)));
      }
    }
    assertThat(adam.state().steps()).isEqualTo(6);
    assertThat(widen(adam.state().firstMoments())).containsExactly(m, within(1e-5));
  }

  @Test
  void anOptimiserGoesOnFromAnothersState() {
    Parameter original = parameter(1, 2, 3);
    Optimiser adam = graph.adam(List.of(original));
    descend(adam, original);
    Parameter copy = parameter(original.values());
    Optimiser resumed = graph.adam(List.of(copy));
    resumed.setState(adam.state());
    descend(adam, original);
    descend(resumed, copy);
    assertThat(copy.values()).isEqualTo(original.values());
  }

  private void descend(Optimiser adam, Parameter parameter) {
    graph.clear();
    adam.minimise(parameter.tensor().exp().mean(), 0.3f, UNLIMITED);
  }

  @Test
  void aGradientPassesThroughOtherParametersAndLeavesNoTrace() {
    Parameter action = parameter(1);
    Parameter unused = parameter(7);
    Parameter weights = parameter(5);
    Parameter biases = parameter(0);
    Optimiser actor = graph.adam(List.of(action, unused));
    Optimiser critic = graph.adam(List.of(weights));
    Tensor loss = action.tensor().linear(weights, biases);
    actor.minimise(loss, 0.1f, UNLIMITED);
    assertThat(loss.item()).isEqualTo(5);
    assertThat(actor.gradient()).containsExactly(5, 0);
    assertThat(weights.values()).containsExactly(5);
    assertThat(unused.values()).containsExactly(7);
    graph.clear();
    critic.minimise(row(2).linear(weights, biases), 0.1f, UNLIMITED);
    assertThat(critic.gradient()).containsExactly(2);
  }

  @Test
  void noGradientPassesADetachedTensorAndATieLosesNone() {
    Parameter x = parameter(3);
    Optimiser adam = graph.adam(List.of(x));
    adam.minimise(x.tensor().times(x.tensor().detach()), 0, UNLIMITED);
    assertThat(adam.gradient()).containsExactly(3);
    graph.clear();
    adam.minimise(x.tensor().min(x.tensor().clamp(0, 9)), 0, UNLIMITED);
    assertThat(adam.gradient()).containsExactly(1);
    graph.clear();
    adam.minimise(row(1), 0, UNLIMITED);
    assertThat(adam.gradient()).containsExactly(0);
  }

  @Test
  void aLayerSeesEveryChangeOfItsParameters() {
    Parameter weights = parameter(2);
    Parameter biases = parameter(0);
    assertThat(row(1).linear(weights, biases).item()).isEqualTo(2);
    weights.set(new float[] {4});
    graph.clear();
    assertThat(row(1).linear(weights, biases).item()).isEqualTo(4);
    weights.moveTowards(parameter(8), 0.25f);
    biases.set(new float[] {1});
    graph.clear();
    assertThat(row(1).linear(weights, biases).item()).isEqualTo(6);
  }

  @Test
  void misuseIsRefused() {
    Tensor x = row(1, 2, 3);
    Parameter weights = parameter(1, 2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> x.plus(row(1, 2)))
        .withMessage("tensors of 1 by 3 and 1 by 2 do not fit");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> x.linear(weights, parameter(0)))
        .withMessage("the weights must be 1 by 3, not 1 by 2");
    assertThatIllegalArgumentException().isThrownBy(() -> x.sliceColumns(2, 4));
    assertThatIllegalArgumentException().isThrownBy(() -> graph.input(new float[5], 2, 3));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> graph.adam(List.of(weights)).minimise(x, 1, 1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> x.plus(backend.graph().input(new float[1], 1, 1)))
        .withMessageContaining("another graph");
    weights.set(new float[2]);
    assertThatIllegalStateException().isThrownBy(x::exp).withMessageContaining("clear the graph");
    graph.clear();
    assertThatIllegalStateException().isThrownBy(x::exp).withMessageContaining("freed");
    backend.close();
    assertThatIllegalStateException().isThrownBy(weights::values).withMessageContaining("closed");
  }

  private Tensor row(float... values) {
    return graph.input(values, 1, values.length);
  }

  private Parameter parameter(float... values) {
    return graph.parameter(values, 1, values.length);
  }

  private static double[] values(Tensor tensor) {
    float[] values = new float[tensor.rows() * tensor.columns()];
    tensor.read(values);
    return widen(values);
  }
}
