package mmq.internal.net;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import mmq.net.Layers;
import mmq.net.Network;
import org.jspecify.annotations.Nullable;

/** Owns the tensors on one of PyTorch's devices. */
final class TorchBackend extends CheckedBackend {
  final TorchLink link;

  private final Device device;
  private final NDManager manager;
  private final @Nullable Accelerator accelerator;
  private @Nullable SimdBackend host;
  private @Nullable Thread lastThread;

  /** Copies to and from a {@code distant} device are few. The CPU can be made to act as one. */
  TorchBackend(Engine engine, Device device, boolean distant) {
    this.device = device;
    this.manager = engine.newBaseManager(device);
    this.link = new TorchLink(manager, distant);
    this.accelerator = distant ? new TorchAccelerator(this, link) : null;
    try {
      // A device that is missing or broken fails only when it is first used.
      zeros(1).close();
    } catch (RuntimeException e) {
      manager.close();
      throw e;
    }
  }

  @Override
  public String name() {
    return Backends.TORCH;
  }

  @Override
  public String device() {
    return device.isGpu() ? Backends.gpu(device.getDeviceId()) : Backends.CPU;
  }

  @Override
  Network allocate(Layers layers) {
    return new TorchNetwork(this, layers);
  }

  @Override
  void release() {
    manager.close();
    if (host != null) {
      host.close();
    }
  }

  @Override
  @Nullable Accelerator accelerator() {
    return accelerator;
  }

  /** Holds the copies from which networks act. */
  SimdBackend host() {
    if (host == null) {
      host = new SimdBackend(VectorModule.preferredBits());
    }
    return host;
  }

  /** Closing the scope frees every tensor that was made while it was open. */
  NDScope scope() {
    requireOpen();
    if (!Thread.currentThread().equals(lastThread)) {
      // The limit on threads reaches a new thread's matrix library only once something asks for it.
      JniUtils.getNumThreads();
      lastThread = Thread.currentThread();
    }
    return new NDScope();
  }

  PtNDArray zeros(int length) {
    return (PtNDArray) manager.zeros(new Shape(length));
  }

  /** Filled in by the device itself, which takes no copy. */
  PtNDArray filled(float value, long... dimensions) {
    return (PtNDArray) manager.full(new Shape(dimensions), value);
  }

  PtNDArray constant(float value) {
    return filled(value, 1);
  }

  static PtNDArray outlivingScope(PtNDArray tensor) {
    NDScope.unregister(tensor);
    return tensor;
  }

  int liveTensors() {
    return manager.getManagedArrays().size();
  }
}
