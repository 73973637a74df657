package mmq.internal.net;

/**
 * Memory that is needed only during one call. The networks of a back end share it, so it is usually
 * in the cache already.
 */
final class Workspace {
  private final Batch[] batches = {new Batch(), new Batch()};
  private float[] panel = new float[0];

  /** One of two batches in turn, so that a layer can read the one and write the other. */
  Batch batch(int turn) {
    return batches[turn & 1];
  }

  /** An array of at least this length, with any contents. */
  float[] panel(int length) {
    if (panel.length < length) {
      panel = new float[length];
    }
    return panel;
  }
}
