package mmq.internal.checkpoint;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import mmq.agent.RowLog;
import mmq.agent.Snapshot;
import mmq.core.InputException;
import mmq.internal.checkpoint.LogSegments.Span;
import mmq.internal.io.Safetensors;
import mmq.internal.io.Safetensors.Tensor;
import mmq.net.AdamState;
import mmq.net.Layers;
import mmq.net.Network;
import org.jspecify.annotations.Nullable;

/** Lays an agent's parts out in one safetensors file, except for the rows of its logs. */
final class TensorSnapshot implements Snapshot {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][\\w.-]{0,99}");
  private static final String LONG = "long.";
  private static final String LOG = "log.";

  /** In front, so that all tensors that start with a network's name are its weights. */
  private static final String ADAM_STEPS = "adam.steps.";

  private static final String FIRST_MOMENTS = "adam.first.";
  private static final String SECOND_MOMENTS = "adam.second.";

  private final Safetensors contents;
  private final @Nullable Function<String, LogSegments> logs;

  /**
   * Reads from or writes into {@code contents}.
   *
   * @param logs the files of each log; null to leave logs unread, for an agent that will not learn
   */
  TensorSnapshot(Safetensors contents, @Nullable Function<String, LogSegments> logs) {
    this.contents = contents;
    this.logs = logs;
  }

  /** The rows that a checkpoint needs of each log. */
  static Map<String, Span> logSpans(Map<String, String> metadata) {
    Map<String, Span> spans = new TreeMap<>();
    metadata.forEach(
        (key, value) -> {
          if (key.startsWith(LOG)) {
            spans.put(key.substring(LOG.length()), Span.parse(value));
          }
        });
    return spans;
  }

  @Override
  public void putLong(String name, long value) {
    put(contents.metadata(), LONG + checked(name), Long.toString(value));
  }

  @Override
  public long getLong(String name) {
    try {
      return Long.parseLong(get(contents.metadata(), LONG + name));
    } catch (NumberFormatException e) {
      throw new InputException("the checkpoint's " + name + " is not a whole number", e);
    }
  }

  @Override
  public void putFloats(String name, float[] values) {
    put(contents.tensors(), checked(name), new Tensor(values, values.length));
  }

  @Override
  public float[] getFloats(String name) {
    return get(contents.tensors(), name).values();
  }

  @Override
  public void putNetwork(String name, Network network) {
    Layers layers = network.layers();
    float[] flat = network.parameters();
    for (int layer = 0; layer < layers.count(); layer++) {
      float[] weights =
          Arrays.copyOfRange(flat, layers.weightOffset(layer), layers.biasOffset(layer));
      put(
          contents.tensors(),
          layerName(name, layer) + "weight",
          new Tensor(weights, layers.outputs(layer), layers.inputs(layer)));
      putFloats(
          layerName(name, layer) + "bias",
          Arrays.copyOfRange(flat, layers.biasOffset(layer), layers.weightOffset(layer + 1)));
    }
    AdamState adam = network.adamState();
    putLong(ADAM_STEPS + name, adam.steps());
    if (adam.steps() > 0) { // Target networks never step.
      putFloats(FIRST_MOMENTS + name, adam.firstMoments());
      putFloats(SECOND_MOMENTS + name, adam.secondMoments());
    }
  }

  @Override
  public void loadNetwork(String name, Network network) {
    Layers layers = network.layers();
    float[] flat = new float[layers.parameterCount()];
    for (int layer = 0; layer < layers.count(); layer++) {
      int outputs = layers.outputs(layer);
      float[] weights = shaped(layerName(name, layer) + "weight", outputs, layers.inputs(layer));
      System.arraycopy(weights, 0, flat, layers.weightOffset(layer), weights.length);
      float[] biases = shaped(layerName(name, layer) + "bias", outputs);
      System.arraycopy(biases, 0, flat, layers.biasOffset(layer), outputs);
    }
    network.setParameters(flat);
    long steps = getLong(ADAM_STEPS + name);
    if (steps > 0) {
      network.setAdamState(
          new AdamState(
              steps,
              shaped(FIRST_MOMENTS + name, flat.length),
              shaped(SECOND_MOMENTS + name, flat.length)));
    }
  }

  @Override
  public void putLog(String name, RowLog log) {
    Span span = Objects.requireNonNull(logs).apply(checked(name)).append(log);
    put(contents.metadata(), LOG + name, span.toString());
  }

  @Override
  public void loadLog(String name, RowLog log) {
    Span span = Span.parse(get(contents.metadata(), LOG + name));
    try {
      if (logs != null) {
        logs.apply(name).load(span, log);
      }
    } catch (DamagedException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
  }

  /** In a PyTorch Sequential, the activations take the odd places. */
  private static String layerName(String network, int layer) {
    return checked(network) + "." + 2 * layer + ".";
  }

  private float[] shaped(String name, int... shape) {
    Tensor tensor = get(contents.tensors(), name);
    if (!Arrays.equals(tensor.shape(), shape)) {
      throw new InputException(
          "the checkpoint's %s has shape %s, not %s"
              .formatted(name, Arrays.toString(tensor.shape()), Arrays.toString(shape)));
    }
    return tensor.values();
  }

  private static String checked(String name) {
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException("a part's name must match " + NAME + ": " + name);
    }
    return name;
  }

  private static <T> void put(Map<String, T> parts, String name, T value) {
    if (parts.put(name, value) != null) {
      throw new IllegalArgumentException("the agent saves " + name + " twice");
    }
  }

  private static <T> T get(Map<String, T> parts, String name) {
    T value = parts.get(name);
    if (value == null) {
      throw new InputException("the checkpoint has no " + name);
    }
    return value;
  }
}
