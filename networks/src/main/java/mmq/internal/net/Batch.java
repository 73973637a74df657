package mmq.internal.net;

/**
 * Rows of activations or of their gradients, laid out for {@link Tile} and {@link Kernels}.
 *
 * <p>Each row is a 1, which makes a bias just another weight, then the values, then padding. With
 * spare rows at the end too, kernels always work on whole tiles. Padding may hold anything: it only
 * ever flows into other padding.
 */
final class Batch {
  private static final int CACHE_LINE = 16;
  private static final int USUAL_WIDTH = 256;

  final int stride;
  float[] data = new float[0];
  int rows;
  int width;

  Batch(int stride) {
    this.stride = stride;
  }

  /**
   * A distance between rows that leaves room for this many values and their padding. Few distances
   * are used, since each needs its own tiles compiled. All are an odd number of cache lines, so
   * that rows spread over all of the cache's sets.
   */
  static int strideFor(int width) {
    return Kernels.roundUp(width, USUAL_WIDTH) + CACHE_LINE;
  }

  /** Takes a new shape, and loses the values. */
  void reshape(int newRows, int newWidth) {
    int length = Math.multiplyExact(Kernels.roundUp(newRows, Tile.ROWS), stride);
    if (data.length < length) {
      data = new float[length];
      for (int i = 0; i < length; i += stride) {
        data[i] = 1;
      }
    }
    rows = newRows;
    width = newWidth;
  }

  /** Where a row's values start; its 1 comes just before. */
  int start(int row) {
    return row * stride + 1;
  }

  /** Takes its values from a row-major array. */
  void copyFrom(float[] source, int firstRow) {
    for (int row = 0; row < rows; row++) {
      System.arraycopy(source, (firstRow + row) * width, data, start(row), width);
    }
  }

  void copyTo(float[] target, int firstRow) {
    for (int row = 0; row < rows; row++) {
      System.arraycopy(data, start(row), target, (firstRow + row) * width, width);
    }
  }
}
