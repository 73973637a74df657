package mmq.internal.net;

import mmq.net.Backend;
import mmq.net.Layers;
import mmq.net.Network;
import org.jspecify.annotations.Nullable;

/** What the back ends share: they check what they are given, and refuse work once closed. */
abstract class CheckedBackend implements Backend {
  private boolean closed;

  /** A network whose parameters are yet to be set. */
  abstract Network allocate(Layers layers);

  /** Frees what the garbage collector cannot. Called once. */
  void release() {}

  @Nullable Accelerator accelerator() {
    return null;
  }

  @Override
  public final Network create(Layers layers, float[] parameters) {
    requireOpen();
    CheckedNetwork.requireOnePerParameter("parameters", parameters, layers);
    Network network = allocate(layers);
    network.setParameters(parameters);
    return network;
  }

  @Override
  public final void close() {
    if (!closed) {
      closed = true;
      release();
    }
  }

  final void requireOpen() {
    if (closed) {
      throw new IllegalStateException("the " + name() + " back end is closed");
    }
  }
}
