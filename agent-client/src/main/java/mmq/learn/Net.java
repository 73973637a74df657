package mmq.learn;

import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import mmq.net.Network;

/**
 * A network with a name, which throws {@link DivergedException} rather than pass on a number that
 * is not finite. So the network named is the first that went wrong, not one that was fed its
 * outputs.
 */
public final class Net {
  private final String name;
  private final Network network;

  private final int outputSize;
  private final DoubleSupplier learningRate;
  private final LongSupplier step;

  Net(String name, Network network, DoubleSupplier learningRate, LongSupplier step) {
    this.name = name;
    this.network = network;
    this.outputSize = network.layers().outputs();
    this.learningRate = learningRate;
    this.step = step;
  }

  String name() {
    return name;
  }

  /** The unchecked network, for its parameters and for gradients at its inputs. */
  public Network network() {
    return network;
  }

  /** As {@link Network#predict}. */
  public void predict(float[] inputs, int rows, float[] outputs) {
    network.predict(inputs, rows, outputs);
    check("an output", outputs, rows * outputSize);
  }

  /** As {@link Network#forward}. */
  public void forward(float[] inputs, int rows, float[] outputs) {
    network.forward(inputs, rows, outputs);
    check("an output", outputs, rows * outputSize);
  }

  /** One Adam step on a loss, given its gradient at the outputs of the last {@link #forward}. */
  public void descend(double loss, float[] outputGradients) {
    // A loss beyond a float's range has already overflowed Adam's squared gradients.
    if (!Float.isFinite((float) loss)) {
      throw new DivergedException(name, "its loss", loss, step.getAsLong());
    }
    network.backwardToParameters(outputGradients);
    network.adamStep((float) learningRate.getAsDouble());
  }

  /** Copies every weight, so it is not for each round. A NaN shows in outputs once it matters. */
  void checkWeights() {
    float[] parameters = network.parameters();
    check("a weight", parameters, parameters.length);
  }

  private void check(String what, float[] values, int count) {
    for (int i = 0; i < count; i++) {
      if (!Float.isFinite(values[i])) {
        throw new DivergedException(name, what, values[i], step.getAsLong());
      }
    }
  }
}
