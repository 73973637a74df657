package mmq.internal.lab.device;

import static mmq.internal.lab.device.SyntheticTraining.noise;

import java.util.ArrayList;
import java.util.List;
import mmq.core.Rng;
import mmq.net.Backend;
import mmq.net.Graph;
import mmq.net.Optimiser;
import mmq.net.Parameter;
import mmq.net.Tensor;

/** A recurrent network on random data, with a loss that uses every kind of a graph's operations. */
final class GraphTraining {
  private static final int SEQUENCES = 16;
  private static final int ROWS = 8 * SEQUENCES;
  private static final int INPUTS = 14;
  private static final int WIDTH = 64;
  private static final int OUTPUTS = 6;

  /** Below the gradient's norm, so that it is clipped. */
  private static final float MAX_NORM = 0.01f;

  private record Layer(Parameter weights, Parameter biases) {}

  private final Rng rng = Rng.of(4);
  private final Graph graph;
  private final List<Parameter> parameters = new ArrayList<>();
  private final Layer encoder;
  private final Layer norm;
  private final Layer gates;
  private final Layer recurrent;
  private final Layer head;
  private final Optimiser adam;

  GraphTraining(Backend backend) {
    graph = backend.graph();
    encoder = new Layer(parameter(WIDTH, INPUTS), parameter(1, WIDTH));
    norm = new Layer(parameter(1, WIDTH), parameter(1, WIDTH));
    gates = new Layer(parameter(3 * WIDTH, WIDTH), parameter(1, 3 * WIDTH));
    recurrent = new Layer(parameter(3 * WIDTH, WIDTH), parameter(1, 3 * WIDTH));
    head = new Layer(parameter(OUTPUTS, WIDTH), parameter(1, OUTPUTS));
    adam = graph.adam(parameters);
  }

  /** One step on a new batch. */
  void update() {
    graph.clear();
    Tensor outputs =
        input(ROWS, INPUTS)
            .linear(encoder.weights(), encoder.biases())
            .layerNormRelu(norm.weights(), norm.biases())
            .linear(gates.weights(), gates.biases())
            .gru(input(SEQUENCES, WIDTH), input(ROWS, 1), recurrent.weights(), recurrent.biases())
            .linear(head.weights(), head.biases());
    Tensor policy = outputs.logSoftmax().exp().clamp(0.1f, 0.2f).times(input(ROWS, OUTPUTS));
    Tensor squashed = outputs.sliceColumns(0, 2).tanh().min(outputs.sliceColumns(2, 4).elu());
    Tensor error = outputs.sigmoid().log().minus(outputs.detach().times(3)).abs().plus(1);
    Tensor loss = policy.concat(squashed).rowSums().mean().plus(error.sliceRows(1, ROWS).mean());
    adam.minimise(loss, 0.001f, MAX_NORM);
  }

  /** Of the last update. */
  float[] gradient() {
    return adam.gradient();
  }

  /** Adam's running mean of the clipped gradients. */
  float[] moments() {
    return adam.state().firstMoments();
  }

  /** How far some updates move the recurrent weights. */
  float[] changeOver(int updates) {
    float[] before = recurrent.weights().values();
    for (int i = 0; i < updates; i++) {
      update();
    }
    float[] change = recurrent.weights().values();
    for (int i = 0; i < change.length; i++) {
      change[i] -= before[i];
    }
    return change;
  }

  private Parameter parameter(int rows, int columns) {
    float[] values = noise(rng, rows * columns);
    for (int i = 0; i < values.length && rows > 1; i++) {
      values[i] /= (float) Math.sqrt(columns);
    }
    parameters.add(graph.parameter(values, rows, columns));
    return parameters.get(parameters.size() - 1);
  }

  private Tensor input(int rows, int columns) {
    return graph.input(noise(rng, rows * columns), rows, columns);
  }
}
