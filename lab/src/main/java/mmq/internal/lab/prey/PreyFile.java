package mmq.internal.lab.prey;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.Safetensors;
import mmq.internal.io.Safetensors.Tensor;
import mmq.net.Layers;
import mmq.net.Network;

/** The prey's actor as the server reads it: the state of a PyTorch {@code Sequential}. */
final class PreyFile {
  private PreyFile() {}

  static void write(Path file, Network actor, Map<String, String> settings) {
    Layers layers = actor.layers();
    float[] parameters = actor.parameters();
    Map<String, Tensor> tensors = new LinkedHashMap<>();
    for (int layer = 0; layer < layers.count(); layer++) {
      int outputs = layers.outputs(layer);
      int biasAt = layers.biasOffset(layer);
      float[] weight = Arrays.copyOfRange(parameters, layers.weightOffset(layer), biasAt);
      float[] bias = Arrays.copyOfRange(parameters, biasAt, biasAt + outputs);
      tensors.put(2 * layer + ".weight", new Tensor(weight, outputs, layers.inputs(layer)));
      tensors.put(2 * layer + ".bias", new Tensor(bias, outputs));
    }
    // Sorted, so that equal runs give equal bytes.
    Map<String, String> metadata = new TreeMap<>(settings);
    metadata.put("format", "1");
    AtomicFiles.write(file, new Safetensors(tensors, metadata)::writeTo);
  }
}
