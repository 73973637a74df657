package mmq.internal.net;

import ai.djl.ndarray.NDScope;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import mmq.net.Layers;
import mmq.net.Network;

/**
 * A network of the torch back end. Each of its parts is one flat tensor that never leaves the
 * device, so Adam is one call; layers see it through views.
 *
 * <p>The backward pass is written out, because DJL allows one gradient collector in a process.
 * JniUtils is called directly, because DJL's wrappers ask for shapes and types at each operation.
 */
final class TorchNetwork extends CheckedNetwork {
  /** A moment takes over a hundred steps to decay from negligible to denormal. */
  private static final int STEPS_BETWEEN_FLUSHES = 32;

  private static final long[] ALONG_ROWS = {0};

  private record LayerViews(PtNDArray weights, PtNDArray biases) {}

  private final TorchBackend backend;
  private final Map<Part, PtNDArray> parts = new EnumMap<>(Part.class);
  private final List<LayerViews> parameters;
  private List<LayerViews> gradients = List.of();

  /** Each layer's inputs in the last forward pass. */
  private final List<PtNDArray> kept = new ArrayList<>();

  TorchNetwork(TorchBackend backend, Layers layers) {
    super(backend, layers);
    this.backend = backend;
    this.parameters = views(part(Part.PARAMETERS));
  }

  @Override
  void computeOutputs(float[] inputs, int rows, float[] outputs) {
    pass(inputs, rows, outputs, false);
  }

  @Override
  void computeAndKeep(float[] inputs, int rows, float[] outputs) {
    kept.forEach(PtNDArray::close);
    kept.clear();
    pass(inputs, rows, outputs, true);
  }

  private void pass(float[] inputs, int rows, float[] outputs, boolean keep) {
    try (NDScope scope = backend.scope()) {
      PtNDArray values = backend.upload(inputs, rows, layers().inputs());
      for (int i = 0; i < parameters.size(); i++) {
        if (i > 0) {
          values = JniUtils.relu(values);
        } else if (keep) {
          values = backend.lasting(values);
        }
        if (keep) {
          kept.add(outlivingScope(values));
        }
        values = JniUtils.linear(values, parameters.get(i).weights(), parameters.get(i).biases());
      }
      TorchBackend.download(values, outputs, rows * layers().outputs());
    }
  }

  @Override
  void computeGradient(float[] outputGradients, int rows) {
    if (gradients.isEmpty()) {
      gradients = views(part(Part.GRADIENT));
    }
    try (NDScope scope = backend.scope()) {
      PtNDArray later = backend.upload(outputGradients, rows, layers().outputs());
      for (int i = parameters.size() - 1; i >= 0; i--) {
        int outputs = layers().outputs(i);
        PtNDArray weights = JniUtils.matmul(JniUtils.transpose(later, 0, 1), kept.get(i));
        assign(gradients.get(i).weights(), weights, outputs);
        assign(gradients.get(i).biases(), JniUtils.sum(later, ALONG_ROWS, false), outputs);
        if (i > 0) {
          later = backThrough(i, later);
        }
      }
    }
  }

  @Override
  void computeInputGradients(float[] outputGradients, int rows, float[] inputGradients) {
    try (NDScope scope = backend.scope()) {
      PtNDArray later = backend.upload(outputGradients, rows, layers().outputs());
      for (int i = parameters.size() - 1; i >= 0; i--) {
        later = backThrough(i, later);
      }
      TorchBackend.download(later, inputGradients, rows * layers().inputs());
    }
  }

  /** Takes gradients back through a layer, and through the ReLU before it if there is one. */
  private PtNDArray backThrough(int layer, PtNDArray later) {
    PtNDArray earlier = JniUtils.matmul(later, parameters.get(layer).weights());
    if (layer > 0) {
      JniUtils.muli(earlier, JniUtils.sign(kept.get(layer)));
    }
    return earlier;
  }

  @Override
  void applyAdam(long step, float learningRate) {
    PtNDArray first = part(Part.FIRST_MOMENTS);
    PtNDArray second = part(Part.SECOND_MOMENTS);
    // DJL's kernel adds epsilon to the uncorrected root. Dividing both it and the step by the
    // correction gives PyTorch's formula.
    float rootScale = Adam.rootScale(step);
    try (NDScope scope = backend.scope()) {
      JniUtils.adamUpdate(
          part(Part.PARAMETERS),
          part(Part.GRADIENT),
          first,
          second,
          learningRate,
          Adam.stepSize(learningRate, step) / rootScale,
          /* wd= */ 0,
          /* rescaleGrad= */ 1,
          /* clipGrad= */ -1,
          Adam.FIRST_DECAY,
          Adam.SECOND_DECAY,
          Adam.EPSILON / rootScale,
          /* adamw= */ false);
      if (step % STEPS_BETWEEN_FLUSHES == 0) {
        PtNDArray smallest = backend.upload(new float[] {Adam.SMALLEST_MOMENT}, 1);
        JniUtils.muli(first, JniUtils.gte(JniUtils.abs(first), smallest));
        JniUtils.muli(second, JniUtils.gte(second, smallest));
      }
    }
  }

  @Override
  void interpolate(Network source, float rate) {
    PtNDArray own = part(Part.PARAMETERS);
    try (NDScope scope = backend.scope()) {
      PtNDArray change = JniUtils.sub(((TorchNetwork) source).part(Part.PARAMETERS), own);
      JniUtils.muli(change, backend.upload(new float[] {rate}, 1));
      JniUtils.addi(own, change);
    }
  }

  @Override
  float[] read(Part part) {
    float[] values = new float[layers().parameterCount()];
    PtNDArray tensor = parts.get(part);
    if (tensor != null) {
      try (NDScope scope = backend.scope()) {
        TorchBackend.download(tensor, values, values.length);
      }
    }
    return values;
  }

  @Override
  void write(Part part, float[] values) {
    try (NDScope scope = backend.scope()) {
      assign(part(part), backend.upload(values, values.length), values.length);
    }
  }

  /** Made on demand, since a target network needs nothing but parameters. */
  private PtNDArray part(Part part) {
    return parts.computeIfAbsent(
        part, unused -> outlivingScope(backend.zeros(layers().parameterCount())));
  }

  private List<LayerViews> views(PtNDArray flat) {
    Layers layers = layers();
    List<LayerViews> views = new ArrayList<>();
    try (NDScope scope = backend.scope()) {
      for (int i = 0; i < layers.count(); i++) {
        long[] shape = {layers.outputs(i), layers.inputs(i)};
        int middle = layers.biasOffset(i);
        PtNDArray weights = JniUtils.slice(flat, 0, layers.weightOffset(i), middle, 1);
        PtNDArray biases = JniUtils.slice(flat, 0, middle, middle + shape[0], 1);
        views.add(
            new LayerViews(
                outlivingScope(JniUtils.reshape(weights, shape)), outlivingScope(biases)));
      }
    }
    return views;
  }

  private static PtNDArray outlivingScope(PtNDArray tensor) {
    NDScope.unregister(tensor);
    return tensor;
  }

  /** Copies in place, so that views of the target see it. The length is the first dimension. */
  private static void assign(PtNDArray target, PtNDArray values, int length) {
    JniUtils.indexSet(target, values, new long[] {0}, new long[] {length}, new long[] {1});
  }
}
