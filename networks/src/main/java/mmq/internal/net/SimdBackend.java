package mmq.internal.net;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import mmq.net.Layers;
import mmq.net.Network;

/** Networks on the Java heap, computed with the Vector API. */
final class SimdBackend extends CheckedBackend {
  private final int bits;
  private final Map<Integer, Workspace> workspaces = new HashMap<>();

  SimdBackend(int bits) {
    if (bits != 128 && bits != 256 && bits != 512) {
      throw new IllegalArgumentException("vectors have 128, 256 or 512 bits, not " + bits);
    }
    this.bits = bits;
  }

  @Override
  public String name() {
    return Backends.SIMD;
  }

  @Override
  public String device() {
    return Backends.CPU;
  }

  @Override
  Network allocate(Layers layers) {
    int stride = Batch.strideFor(Collections.max(layers.widths()));
    Workspace workspace = workspaces.computeIfAbsent(stride, key -> new Workspace(bits, key));
    return new SimdNetwork(this, layers, workspace);
  }

  @Override
  void release() {
    workspaces.clear();
  }
}
