package mmq.internal.net;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import mmq.core.Rng;
import mmq.net.Graph;
import mmq.net.Optimiser;
import mmq.net.Parameter;
import mmq.net.Tensor;

/**
 * One use of an operation, with parameters for all of its operands.
 *
 * @param shapes the rows and the columns of each parameter in turn
 */
record GraphCase(String name, List<Integer> shapes, Function<List<Parameter>, Tensor> function) {
  /** The case on a graph, with fixed values. Its loss is a weighted mean of the results. */
  final class Instance {
    final List<Parameter> parameters = new ArrayList<>();
    private final Graph graph;

    Instance(Graph graph) {
      this.graph = graph;
      Rng rng = Rng.of(1);
      for (int i = 0; i < shapes.size(); i += 2) {
        float[] values = new float[shapes.get(i) * shapes.get(i + 1)];
        for (int j = 0; j < values.length; j++) {
          // Each parameter has a grid of its own, so no value is near a kink or another's value.
          values[j] = (rng.nextInt(8) - 4) * 0.25f + 0.06f + 0.03f * (i % 6);
        }
        parameters.add(graph.parameter(values, shapes.get(i), shapes.get(i + 1)));
      }
    }

    float[] results() {
      graph.clear();
      Tensor result = function.apply(parameters);
      float[] values = new float[result.rows() * result.columns()];
      result.read(values);
      return values;
    }

    /** In doubles, from the results alone. */
    double loss() {
      float[] results = results();
      float[] weights = weights(results.length);
      double sum = 0;
      for (int i = 0; i < results.length; i++) {
        sum += (double) results[i] * weights[i];
      }
      return sum / results.length;
    }

    float[] gradient() {
      graph.clear();
      Tensor result = function.apply(parameters);
      float[] weights = weights(result.rows() * result.columns());
      Tensor loss = result.times(graph.input(weights, result.rows(), result.columns())).mean();
      Optimiser optimiser = graph.adam(parameters);
      optimiser.minimise(loss, 0, Float.POSITIVE_INFINITY);
      return optimiser.gradient();
    }

    private static float[] weights(int count) {
      return Reference.noise(Rng.of(2), count, 1);
    }
  }

  Instance on(Graph graph) {
    return new Instance(graph);
  }

  /** Every operation, on so many rows of so many columns, which must be 2 or more. */
  static List<GraphCase> all(int rows, int columns) {
    List<GraphCase> cases = new ArrayList<>();
    List<Integer> shape = List.of(rows, columns);
    cases.add(unary("plus a number", shape, x -> x.plus(2)));
    cases.add(unary("times a number", shape, x -> x.times(-3)));
    cases.add(unary("clamp", shape, x -> x.clamp(-0.5f, 0.25f)));
    cases.add(unary("square", shape, Tensor::square));
    cases.add(unary("abs", shape, Tensor::abs));
    cases.add(unary("exp", shape, Tensor::exp));
    cases.add(unary("log", shape, x -> x.plus(2).log()));
    cases.add(unary("tanh", shape, Tensor::tanh));
    cases.add(unary("sigmoid", shape, Tensor::sigmoid));
    cases.add(unary("relu", shape, Tensor::relu));
    cases.add(unary("elu", shape, Tensor::elu));
    cases.add(unary("logSoftmax", shape, Tensor::logSoftmax));
    cases.add(unary("rowSums", shape, Tensor::rowSums));
    cases.add(unary("mean", shape, Tensor::mean));
    cases.add(unary("sliceRows", shape, x -> x.sliceRows(rows / 2, rows)));
    cases.add(unary("sliceColumns", shape, x -> x.sliceColumns(1, columns)));
    cases.add(
        unary("a tensor used thrice", shape, x -> x.tanh().times(x).concat(x.sliceColumns(0, 1))));
    int[][] others = {{rows, columns}, {1, columns}, {rows, 1}, {1, 1}};
    for (int[] other : others) {
      List<Integer> both = List.of(rows, columns, other[0], other[1]);
      String with = " with " + other[0] + " by " + other[1];
      cases.add(new GraphCase("plus" + with, both, p -> at(p, 0).plus(at(p, 1))));
      cases.add(new GraphCase("minus" + with, both, p -> at(p, 1).minus(at(p, 0))));
      cases.add(new GraphCase("times" + with, both, p -> at(p, 0).times(at(p, 1))));
      cases.add(new GraphCase("min" + with, both, p -> at(p, 0).min(at(p, 1))));
    }
    cases.add(
        new GraphCase(
            "a row times a column", List.of(1, columns, rows, 1), p -> at(p, 0).times(at(p, 1))));
    cases.add(
        new GraphCase("concat", List.of(rows, columns, rows, 3), p -> at(p, 0).concat(at(p, 1))));
    for (int outputs : new int[] {1, 5, 13, 18}) {
      cases.add(
          new GraphCase(
              "linear to " + outputs,
              List.of(rows, columns, outputs, columns, 1, outputs),
              p -> at(p, 0).linear(p.get(1), p.get(2))));
    }
    cases.add(
        new GraphCase(
            "rowProducts",
            List.of(rows, columns, rows, 3 * columns),
            p -> at(p, 0).rowProducts(at(p, 1))));
    cases.add(
        new GraphCase(
            "layerNorm",
            List.of(rows, columns + 3, 1, columns + 3, 1, columns + 3),
            p -> at(p, 0).layerNorm(p.get(1), p.get(2))));
    cases.add(
        new GraphCase(
            "layerNormRelu, squared to smooth its kink",
            List.of(rows, columns + 3, 1, columns + 3, 1, columns + 3),
            p -> at(p, 0).layerNormRelu(p.get(1), p.get(2)).square()));
    for (int steps : new int[] {1, 3}) {
      int gates = 3 * columns;
      cases.add(
          new GraphCase(
              "gru over " + steps,
              List.of(
                  steps * rows, gates, rows, columns, steps * rows, 1, gates, columns, 1, gates),
              p -> at(p, 0).gru(at(p, 1), at(p, 2), p.get(3), p.get(4))));
    }
    cases.add(
        new GraphCase(
            "gru one unit wide, whose operands are used again",
            List.of(2 * rows, 3, rows, 1, 2 * rows, 1, 3, 1, 1, 3),
            p -> {
              Tensor x = at(p, 0), first = at(p, 1), keep = at(p, 2);
              Tensor states = x.gru(first, keep, p.get(3), p.get(4));
              return states.plus(x.rowSums()).plus(keep).plus(first.mean());
            }));
    return cases;
  }

  private static GraphCase unary(
      String name, List<Integer> shape, UnaryOperator<Tensor> operation) {
    return new GraphCase(name, shape, p -> operation.apply(at(p, 0)));
  }

  private static Tensor at(List<Parameter> parameters, int index) {
    return parameters.get(index).tensor();
  }

  @Override
  public String toString() {
    return name + " " + shapes;
  }
}
