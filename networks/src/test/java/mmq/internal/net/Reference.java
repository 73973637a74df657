package mmq.internal.net;

import mmq.core.Rng;
import mmq.net.Layers;

/** A perceptron in double precision and plain loops, sharing no code with the back ends. */
final class Reference {
  private final Layers layers;
  final double[] parameters;

  record Gradients(double[] parameters, double[] inputs) {}

  Reference(Layers layers, float[] parameters) {
    this.layers = layers;
    this.parameters = widen(parameters);
  }

  static float[] noise(Rng rng, int count, double scale) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) rng.uniform(-scale, scale);
    }
    return values;
  }

  static double[] widen(float[] values) {
    double[] wide = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      wide[i] = values[i];
    }
    return wide;
  }

  double[] outputs(double[] inputs) {
    return activations(inputs)[layers.count()];
  }

  /** The loss whose gradient at the outputs is {@code outputGradients}. */
  double loss(double[] inputs, double[] outputGradients) {
    double[] outputs = outputs(inputs);
    double loss = 0;
    for (int i = 0; i < outputs.length; i++) {
      loss += outputs[i] * outputGradients[i];
    }
    return loss;
  }

  Gradients gradients(double[] inputs, double[] outputGradients) {
    double[][] activations = activations(inputs);
    double[] gradient = new double[parameters.length];
    double[] later = outputGradients;
    for (int layer = layers.count() - 1; layer >= 0; layer--) {
      int in = layers.inputs(layer);
      int out = layers.outputs(layer);
      double[] earlier = new double[activations[layer].length];
      for (int at = 0; at < later.length; at++) {
        int weights = layers.weightOffset(layer) + at % out * in;
        int row = at / out * in;
        gradient[layers.biasOffset(layer) + at % out] += later[at];
        for (int i = 0; i < in; i++) {
          gradient[weights + i] += later[at] * activations[layer][row + i];
          if (layer == 0 || activations[layer][row + i] > 0) {
            earlier[row + i] += later[at] * parameters[weights + i];
          }
        }
      }
      later = earlier;
    }
    return new Gradients(gradient, later);
  }

  private double[][] activations(double[] inputs) {
    double[][] activations = new double[layers.count() + 1][];
    activations[0] = inputs;
    for (int layer = 0; layer < layers.count(); layer++) {
      int in = layers.inputs(layer);
      int out = layers.outputs(layer);
      double[] next = new double[inputs.length / layers.inputs() * out];
      for (int at = 0; at < next.length; at++) {
        int weights = layers.weightOffset(layer) + at % out * in;
        double sum = parameters[layers.biasOffset(layer) + at % out];
        for (int i = 0; i < in; i++) {
          sum += parameters[weights + i] * activations[layer][at / out * in + i];
        }
        next[at] = layer == layers.count() - 1 ? sum : Math.max(0, sum);
      }
      activations[layer + 1] = next;
    }
    return activations;
  }
}
