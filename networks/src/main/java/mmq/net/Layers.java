package mmq.net;

import java.util.Arrays;
import java.util.List;
import mmq.core.Rng;

/**
 * The shape of a multilayer perceptron: ReLU after every layer but the last, which is linear.
 *
 * <p>Parameters travel as one flat array in PyTorch's order: for each layer its weights, as {@code
 * [outputs][inputs]} row-major, and then its biases.
 *
 * @param widths the input's width, then each layer's
 */
public record Layers(List<Integer> widths) {
  public Layers {
    widths = List.copyOf(widths);
    if (widths.size() < 2 || widths.stream().anyMatch(width -> width < 1)) {
      throw new IllegalArgumentException("a network needs two or more positive widths: " + widths);
    }
  }

  public static Layers of(int... widths) {
    return new Layers(Arrays.stream(widths).boxed().toList());
  }

  /** The number of layers that have weights. */
  public int count() {
    return widths.size() - 1;
  }

  public int inputs() {
    return widths.get(0);
  }

  public int inputs(int layer) {
    return widths.get(layer);
  }

  public int outputs() {
    return widths.get(count());
  }

  public int outputs(int layer) {
    return widths.get(layer + 1);
  }

  /** Where a layer's weights start in the flat array. */
  public int weightOffset(int layer) {
    return layer == 0 ? 0 : biasOffset(layer - 1) + outputs(layer - 1);
  }

  /** Where a layer's biases start in the flat array. */
  public int biasOffset(int layer) {
    return weightOffset(layer) + inputs(layer) * outputs(layer);
  }

  public int parameterCount() {
    return weightOffset(count());
  }

  /** Xavier-uniform weights and zero biases, drawn here so that every back end starts alike. */
  public float[] initialParameters(Rng rng) {
    float[] parameters = new float[parameterCount()];
    for (int layer = 0; layer < count(); layer++) {
      double bound = Math.sqrt(6.0 / (inputs(layer) + outputs(layer)));
      for (int i = weightOffset(layer), end = biasOffset(layer); i < end; i++) {
        parameters[i] = (float) rng.uniform(-bound, bound);
      }
    }
    return parameters;
  }
}
