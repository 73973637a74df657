package mmq.internal.net;

/**
 * The inner loops of the simd back end, declared without any type of the Vector API so that their
 * callers can load before its module does.
 *
 * <p>A <i>panel</i> is a row-major matrix two vectors wide. A <i>tile</i> is {@link #TILE_ROWS}
 * such rows, summed in registers. Counts are rounded up to whole vectors, so arrays need padding.
 * Every sum is taken in an order that does not depend on the width of the vectors.
 */
interface Kernels {
  /** Ten sums hide the latency of two multiply-add units and fit in AVX2's 16 registers. */
  int TILE_ROWS = 5;

  int MOST_LANES = 16;
  int WIDEST_PANEL = 2 * MOST_LANES;

  static int roundUp(int count, int unit) {
    return Math.addExact(count, unit - 1) / unit * unit;
  }

  /** The number of floats in a vector. */
  int lanes();

  /**
   * Multiplies rows of a batch, {@code depth} values long and starting at {@code from}, by a panel.
   * The tile goes to {@code out} at {@code to}, with values below {@code floor} raised to it.
   */
  void rowsTimesPanel(
      Batch in, int from, int depth, float[] panel, int panelFrom, Batch out, int to, float floor);

  /**
   * Multiplies columns of a batch, transposed, by a panel; column 0 is that of the ones. The tile
   * becomes rows of another panel, in {@code out} at {@code to}.
   */
  void columnsTimesPanel(Batch in, int column, float[] panel, float[] out, int to);

  /** Copies a batch's values into a panel, starting with value {@code first} of each row. */
  void packColumns(Batch in, int first, float[] panel);

  /** Turns {@code count} rows of one panel into the first columns of a square in another. */
  void transpose(float[] in, int from, int count, float[] out, int to);

  /**
   * Sets {@code sums[i]} to the sum of the products at i, i + {@link #MOST_LANES} and so on. The
   * count is a multiple of that number.
   */
  void partialDots(float[] x, int xFrom, float[] y, int yFrom, int count, float[] sums);

  void addMultiple(float factor, float[] in, int from, float[] out, int to, int count);

  void setMultiple(float factor, float[] in, int from, float[] out, int to, int count);

  /** The backward pass of ReLU, in place. */
  void zeroWhereInactive(float[] activations, float[] gradients, int from, int count);

  /** One step of {@link Adam} on arrays of one length. */
  void adam(
      float[] parameters,
      float[] gradient,
      float[] firstMoments,
      float[] secondMoments,
      float stepSize,
      float rootScale);
}
