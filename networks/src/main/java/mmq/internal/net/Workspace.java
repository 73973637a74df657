package mmq.internal.net;

/**
 * The code for batches of one stride, and the memory that is needed only during one call. Networks
 * of a back end share it, so that memory is usually in the cache already.
 */
final class Workspace {
  final int stride;
  final Kernels kernels;
  final Tile rowTile;
  final Tile columnTile;
  private final Batch[] batches;
  private float[] panel = new float[0];

  Workspace(int bits, int stride) {
    this.stride = stride;
    this.kernels = VectorModule.kernels(bits);
    this.rowTile = VectorModule.tile(bits, stride, 1);
    this.columnTile = VectorModule.tile(bits, 1, stride);
    this.batches = new Batch[] {new Batch(stride), new Batch(stride)};
  }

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
