package mmq.learn;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mmq.net.Parameter;
import mmq.net.Tensor;

/** The layers of one network of a {@link Model}. */
final class Stack {
  /** An untrained policy that leans one way may never try the other, so outputs start near 0. */
  private static final double OUTPUT_SCALE = 0.01;

  /** The update gates' biases start from 0 to this, so that units forget in 2 to 50 steps. */
  private static final double LONGEST_MEMORY = 4;

  private record Layer(Parameter weights, Parameter biases) {
    Tensor linear(Tensor inputs) {
      return inputs.linear(weights, biases);
    }
  }

  final List<Parameter> parameters = new ArrayList<>();

  private final Kit kit;
  private final String name;
  private final List<Layer> linears = new ArrayList<>();
  private final List<Layer> norms = new ArrayList<>();

  /** The GRU's maps of its input and of its state, or nothing without memory. */
  private final List<Layer> gru = new ArrayList<>();

  private final Layer output;

  Stack(Kit kit, String name, int inputs, int outputs, boolean recurrent) {
    this.kit = kit;
    this.name = name;
    int hidden = kit.get(Settings.HIDDEN);
    kit.require(name + ".hidden-layers", kit.get(Settings.HIDDEN_LAYERS));
    kit.require(name + ".memory", recurrent ? hidden : 0);
    int width = inputs;
    for (int i = 0; i < kit.get(Settings.HIDDEN_LAYERS); i++) {
      // Without biases, layer norm would hide the size of the inputs and leave only their
      // direction.
      linears.add(
          linear(
              "linear" + i,
              width,
              Math.sqrt(6.0 / width),
              uniform(hidden, Math.sqrt(1.0 / width))));
      float[] ones = new float[hidden];
      Arrays.fill(ones, 1);
      norms.add(layer("norm" + i, ones, 1, new float[hidden]));
      width = hidden;
    }
    if (recurrent) {
      float[] biases = new float[3 * hidden];
      for (int i = 0; i < hidden; i++) {
        biases[hidden + i] = (float) (LONGEST_MEMORY * i / hidden);
      }
      gru.add(linear("gru_input", width, Math.sqrt(3.0 / width), new float[3 * hidden]));
      gru.add(linear("gru_state", hidden, Math.sqrt(1.0 / hidden), biases));
      width += hidden;
    }
    output = linear("output", width, OUTPUT_SCALE * Math.sqrt(6.0 / width), new float[outputs]);
  }

  /** The last hidden layer's values. */
  Tensor features(Tensor rows) {
    Tensor x = rows;
    for (int i = 0; i < linears.size(); i++) {
      x = linears.get(i).linear(x).layerNormRelu(norms.get(i).weights(), norms.get(i).biases());
    }
    return x;
  }

  /** The GRU's state after each step, as {@link Tensor#gru} has it. */
  Tensor recur(Tensor features, Tensor states, Tensor keep) {
    return gru.get(0).linear(features).gru(states, keep, gru.get(1).weights(), gru.get(1).biases());
  }

  /** The outputs for the features, which with memory are followed by the GRU's state. */
  Tensor output(Tensor features) {
    return output.linear(features);
  }

  private Layer linear(String part, int width, double bound, float[] biases) {
    return layer(
        part, uniform(Math.multiplyExact(biases.length, width), bound), biases.length, biases);
  }

  private float[] uniform(int count, double bound) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) kit.weightsRng().uniform(-bound, bound);
    }
    return values;
  }

  private Layer layer(String part, float[] weights, int rows, float[] biases) {
    String prefix = name + "." + part;
    Layer layer =
        new Layer(
            kit.parameter(prefix + ".weight", weights, rows, weights.length / rows),
            kit.parameter(prefix + ".bias", biases, 1, biases.length));
    parameters.add(layer.weights());
    parameters.add(layer.biases());
    return layer;
  }
}
