package mmq.net;

/** Makes networks on one device, and owns them: closing it frees them all. */
public interface Backend extends AutoCloseable {
  /** Either "simd" or "torch". */
  String name();

  /** Either "cpu" or "cuda:N". */
  String device();

  /** A network with a copy of the given parameters, such as {@link Layers#initialParameters}. */
  Network create(Layers layers, float[] parameters);

  @Override
  void close();
}
