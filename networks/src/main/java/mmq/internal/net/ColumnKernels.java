package mmq.internal.net;

/**
 * The inner loops of {@link SimdTensor} that the JIT compiler does not vectorise by itself. Vectors
 * run down the columns, so each row has a lane to itself and their width changes no result. Counts
 * are rounded up to whole vectors.
 */
interface ColumnKernels {
  void add(float[] values, int from, float[] sums, int to, int count);

  /** Copies a block of exactly so many rows. */
  void copy(
      float[] in,
      int from,
      int inStride,
      float[] out,
      int to,
      int outStride,
      int rows,
      int columns);

  /** A NaN stays one. */
  void clamp(float[] values, float low, float high, float[] out, int count);

  /** Copies the gradients whose values lie strictly between the bounds, and zeroes the others. */
  void passBetween(
      float[] values, float low, float high, float[] gradients, float[] out, int count);

  /** exp(factor x), within 2e-7 of its value. It is 0 below −87 and infinite above 88. */
  void exp(float[] values, float factor, float[] out, int count);

  void scaleAndShift(float[] values, float gain, float bias, float[] out, int from, int count);
}
