package mmq.internal.net;

/**
 * The simd back end's inner loops other than {@link Tile}. Both are declared without any type of
 * the Vector API, so that their callers can load before its module does.
 *
 * <p>A <i>panel</i> is a row-major matrix two vectors wide. Counts are rounded up to whole vectors,
 * so arrays need padding. No sum's order depends on the width of the vectors.
 */
interface Kernels {
  int MOST_LANES = 16;

  /** The most floats that an array of parameters may hold. */
  int LONGEST_ARRAY = 1 << 30;

  static int roundUp(int count, int unit) {
    return Math.addExact(count, unit - 1) / unit * unit;
  }

  /** The number of floats in a vector. */
  int lanes();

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
