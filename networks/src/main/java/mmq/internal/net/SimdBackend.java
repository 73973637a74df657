package mmq.internal.net;

import mmq.net.Layers;
import mmq.net.Network;

/** Networks on the Java heap, computed with the Vector API. */
final class SimdBackend extends CheckedBackend {
  private final Kernels kernels;
  private final Workspace workspace = new Workspace();

  SimdBackend(Kernels kernels) {
    this.kernels = kernels;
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
    return new SimdNetwork(this, layers, kernels, workspace);
  }

  @Override
  void release() {}
}
