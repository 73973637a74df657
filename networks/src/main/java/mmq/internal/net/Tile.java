package mmq.internal.net;

/** The matrix product in which nearly all of the simd back end's time is spent. */
interface Tile {
  /** Ten sums hide the latency of two multiply-add units and fit in AVX2's 16 registers. */
  int ROWS = 5;

  /**
   * Multiplies {@link #ROWS} lines of {@code values}, each {@code depth} long, by a panel. Whether
   * those are rows or columns of a {@link Batch} is fixed when the tile is made.
   *
   * @param floor results below it are raised to it
   */
  void multiply(
      float[] values,
      int from,
      int depth,
      float[] panel,
      int panelFrom,
      float[] out,
      int to,
      int outStride,
      float floor);
}
