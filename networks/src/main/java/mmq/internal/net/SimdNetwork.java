package mmq.internal.net;

import java.util.EnumMap;
import java.util.Map;
import mmq.net.Layers;
import mmq.net.Network;

/** A network of the simd back end. Its arrays are in the order that its layers choose. */
final class SimdNetwork extends CheckedNetwork {
  /** Predictions go through all layers this many rows at a time, to stay in the cache. */
  private static final int ROWS_AT_ONCE = 20 * Tile.ROWS;

  private final Kernels kernels;
  private final Workspace workspace;
  private final SimdLayer[] stack;
  private final float[] parameters;

  /** Filled on demand, since a target network needs nothing but parameters. */
  private final Map<Part, float[]> parts = new EnumMap<>(Part.class);

  /** Each layer's inputs in the last forward pass. */
  private final Batch[] kept;

  SimdNetwork(SimdBackend backend, Layers layers, Workspace workspace) {
    super(backend, layers);
    this.kernels = workspace.kernels;
    this.workspace = workspace;
    this.stack = new SimdLayer[layers.count()];
    this.kept = new Batch[layers.count()];
    int length = 0;
    for (int i = 0; i < stack.length; i++) {
      boolean hidden = i < stack.length - 1;
      stack[i] =
          hidden || widths[i + 1] > 1
              ? new PanelLayer(workspace, length, widths[i], widths[i + 1], hidden)
              : new SingleOutputLayer(workspace, length, widths[i]);
      length = stack[i].end();
      kept[i] = new Batch(workspace.stride);
    }
    if (length > Kernels.LONGEST_ARRAY) {
      throw new IllegalArgumentException("a network of widths " + layers.widths() + " is too big");
    }
    this.parameters = new float[length];
    parts.put(Part.PARAMETERS, parameters);
  }

  @Override
  void computeOutputs(float[] inputs, int rows, float[] outputs) {
    for (int first = 0; first < rows; first += ROWS_AT_ONCE) {
      pass(inputs, first, Math.min(ROWS_AT_ONCE, rows - first), outputs, false);
    }
  }

  @Override
  void computeAndKeep(float[] inputs, int rows, float[] outputs) {
    pass(inputs, 0, rows, outputs, true);
  }

  private void pass(float[] inputs, int firstRow, int rows, float[] outputs, boolean keep) {
    Batch values = batch(0, rows, keep);
    values.copyFrom(inputs, firstRow);
    for (int i = 0; i < stack.length; i++) {
      Batch next = batch(i + 1, rows, keep && i + 1 < stack.length);
      stack[i].forward(parameters, values, next);
      values = next;
    }
    values.copyTo(outputs, firstRow);
  }

  @Override
  void computeGradient(float[] outputGradients, int rows) {
    float[] gradient = part(Part.GRADIENT);
    Batch gradients = batch(stack.length, rows, false);
    gradients.copyFrom(outputGradients, 0);
    for (int i = stack.length - 1; i >= 0; i--) {
      stack[i].backwardToParameters(kept[i], gradients, gradient);
      if (i > 0) {
        gradients = backThrough(i, gradients);
      }
    }
  }

  @Override
  void computeInputGradients(float[] outputGradients, int rows, float[] inputGradients) {
    Batch gradients = batch(stack.length, rows, false);
    gradients.copyFrom(outputGradients, 0);
    for (int i = stack.length - 1; i >= 0; i--) {
      gradients = backThrough(i, gradients);
    }
    gradients.copyTo(inputGradients, 0);
  }

  /** Takes gradients back through a layer, and through the ReLU before it if there is one. */
  private Batch backThrough(int layer, Batch gradients) {
    Batch earlier = batch(layer, gradients.rows, false);
    stack[layer].backwardToInputs(parameters, gradients, earlier);
    if (layer > 0) {
      for (int row = 0; row < earlier.rows; row++) {
        kernels.zeroWhereInactive(
            kept[layer].data, earlier.data, earlier.start(row), earlier.width);
      }
    }
    return earlier;
  }

  /** Room for the values that enter a layer; after the last layer come the outputs. */
  private Batch batch(int layer, int rows, boolean keep) {
    Batch batch = keep ? kept[layer] : workspace.batch(layer);
    batch.reshape(rows, widths[layer]);
    return batch;
  }

  @Override
  void applyAdam(long step, float learningRate) {
    kernels.adam(
        parameters,
        part(Part.GRADIENT),
        part(Part.FIRST_MOMENTS),
        part(Part.SECOND_MOMENTS),
        Adam.stepSize(learningRate, step),
        Adam.rootScale(step));
  }

  @Override
  void interpolate(Network source, float rate) {
    // The JIT compiler vectorises so plain a loop by itself.
    float[] goals = ((SimdNetwork) source).parameters;
    for (int i = 0; i < parameters.length; i++) {
      parameters[i] += rate * (goals[i] - parameters[i]);
    }
  }

  @Override
  float[] read(Part part) {
    float[] flat = new float[layers().parameterCount()];
    float[] stored = parts.get(part);
    if (stored != null) {
      forEachParameter((flatIndex, storedIndex) -> flat[flatIndex] = stored[storedIndex]);
    }
    return flat;
  }

  @Override
  void write(Part part, float[] values) {
    float[] stored = part(part);
    forEachParameter((flatIndex, storedIndex) -> stored[storedIndex] = values[flatIndex]);
  }

  private float[] part(Part part) {
    float[] stored = parts.get(part);
    if (stored == null) {
      stored = new float[parameters.length];
      parts.put(part, stored);
    }
    return stored;
  }

  private interface Places {
    void accept(int flatIndex, int storedIndex);
  }

  private void forEachParameter(Places action) {
    int flatIndex = 0;
    for (int i = 0; i < stack.length; i++) {
      for (int output = 0; output < widths[i + 1]; output++) {
        for (int input = 0; input < widths[i]; input++) {
          action.accept(flatIndex++, stack[i].index(output, input));
        }
      }
      for (int output = 0; output < widths[i + 1]; output++) {
        action.accept(flatIndex++, stack[i].index(output, -1));
      }
    }
  }
}
