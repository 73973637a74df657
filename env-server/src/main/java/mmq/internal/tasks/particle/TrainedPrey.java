package mmq.internal.tasks.particle;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import mmq.core.Rng;
import mmq.core.UnavailableException;
import mmq.internal.io.Safetensors;
import mmq.internal.io.Safetensors.Tensor;

/** A prey that follows a fixed network: linear layers with ReLU between them, then tanh. */
final class TrainedPrey implements PreyControl {
  /** About as many products as fit in a few microseconds. */
  private static final int QUICK_WEIGHTS = 10_000;

  private static final Map<String, List<Layer>> SHIPPED = new ConcurrentHashMap<>();

  /** Weights by input, then output: the JIT vectorises that order, and every sum keeps its own. */
  record Layer(double[][] weights, double[] bias) {}

  private final List<Layer> layers;
  private final double[][] outputs;

  TrainedPrey(List<Layer> layers) {
    this.layers = layers;
    outputs = layers.stream().map(layer -> layer.bias().clone()).toArray(double[][]::new);
  }

  static TrainedPrey against(int predators) {
    return shipped("prey", predators);
  }

  /** The same training, stopped early. */
  static TrainedPrey weakAgainst(int predators) {
    return shipped("weak", predators);
  }

  private static TrainedPrey shipped(String kind, int predators) {
    String resource = "/mmq/prey/" + kind + "-" + predators + ".safetensors";
    return new TrainedPrey(SHIPPED.computeIfAbsent(resource, unused -> load(resource, predators)));
  }

  @Override
  public double[] act(double[] observation, double[][] seatActions, Rng rng) {
    double[] values = observation;
    for (int depth = 0; depth < outputs.length; depth++) {
      Layer layer = layers.get(depth);
      double[] sums = outputs[depth];
      System.arraycopy(layer.bias(), 0, sums, 0, sums.length);
      for (int i = 0; i < values.length; i++) {
        // Leaving out a hidden value that is not positive is the ReLU.
        if (depth == 0 || values[i] > 0) {
          addScaled(sums, values[i], layer.weights()[i]);
        }
      }
      values = sums;
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = StrictMath.tanh(values[i]);
    }
    return values;
  }

  private static void addScaled(double[] sums, double factor, double[] weights) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += factor * weights[i];
    }
  }

  @Override
  public boolean isQuick() {
    return layers.stream().mapToInt(layer -> layer.weights().length * layer.bias().length).sum()
        <= QUICK_WEIGHTS;
  }

  private static List<Layer> load(String resource, int predators) {
    try (InputStream in = TrainedPrey.class.getResourceAsStream(resource)) {
      if (in == null) {
        throw new IOException("this build does not contain it");
      }
      return layers(
          Safetensors.parse(in.readAllBytes()), ChaseWorld.preyObservationSize(predators));
    } catch (IOException e) {
      throw new UnavailableException(
          "cannot load the trained prey " + resource + ": " + e.getMessage(), e);
    }
  }

  /** Reads the state of a PyTorch {@code Sequential}, whose linear layers have the even numbers. */
  static List<Layer> layers(Safetensors file, int observationSize) throws IOException {
    if (!"1".equals(file.metadata().get("format"))) {
      throw new IOException("its format is " + file.metadata().get("format") + ", not 1");
    }
    List<Layer> layers = new ArrayList<>();
    int inputs = observationSize;
    for (int number = 0; number < file.tensors().size(); number += 2) {
      Tensor weight = file.tensors().get(number + ".weight");
      Tensor bias = file.tensors().get(number + ".bias");
      if (weight == null
          || bias == null
          || !Arrays.equals(weight.shape(), new int[] {bias.values().length, inputs})) {
        throw new IOException("it has no layer " + number + " with " + inputs + " inputs");
      }
      layers.add(layer(weight.values(), bias.values(), inputs));
      inputs = bias.values().length;
    }
    if (inputs != Particles.ACTION_SIZE) {
      throw new IOException("it has " + inputs + " outputs, not " + Particles.ACTION_SIZE);
    }
    return List.copyOf(layers);
  }

  private static Layer layer(float[] weights, float[] bias, int inputs) {
    Layer layer = new Layer(new double[inputs][bias.length], new double[bias.length]);
    for (int output = 0; output < bias.length; output++) {
      layer.bias()[output] = bias[output];
      for (int input = 0; input < inputs; input++) {
        layer.weights()[input][output] = weights[output * inputs + input];
      }
    }
    return layer;
  }
}
