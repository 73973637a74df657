package mmq.internal.net;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import mmq.net.Layers;
import mmq.net.Network;
import org.jspecify.annotations.Nullable;

/** Owns the tensors on one of PyTorch's devices, and carries values to and from it. */
final class TorchBackend extends CheckedBackend {
  /** As PyTorch's own. Its matrix library may round differently at another alignment. */
  private static final int ALIGNMENT = 64;

  private final Device device;
  private final NDManager manager;

  /** Reused, because a buffer for each upload would be freed only by the garbage collector. */
  private ByteBuffer staging = ByteBuffer.allocateDirect(0);

  private @Nullable Thread lastThread;

  TorchBackend(Engine engine, Device device) {
    this.device = device;
    this.manager = engine.newBaseManager(device);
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
  }

  /** Closing the scope frees every tensor that was made while it was open. */
  NDScope scope() {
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

  /** The first values of an array, as a tensor that is valid only until the next upload. */
  PtNDArray upload(float[] values, long... dimensions) {
    Shape shape = new Shape(dimensions);
    int bytes = Math.toIntExact(shape.size() * Float.BYTES);
    if (staging.capacity() < bytes) {
      staging =
          ByteBuffer.allocateDirect(Math.addExact(bytes, 2 * ALIGNMENT))
              .alignedSlice(ALIGNMENT)
              .order(ByteOrder.nativeOrder());
    }
    staging.clear().limit(bytes).asFloatBuffer().put(values, 0, bytes / Float.BYTES);
    return (PtNDArray) manager.create(staging, shape, DataType.FLOAT32);
  }

  /** An upload that stays valid. One to a GPU is a copy already. */
  PtNDArray lasting(PtNDArray uploaded) {
    return device.isGpu() ? uploaded : JniUtils.clone(uploaded);
  }

  static void download(PtNDArray tensor, float[] values, int count) {
    tensor.toByteBuffer(true).asFloatBuffer().get(values, 0, count);
  }

  int liveTensors() {
    return manager.getManagedArrays().size();
  }
}
