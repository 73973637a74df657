package mmq.internal.net;

/** The matrix products in which nearly all of the simd back end's time is spent. */
interface Tile {
  /** Ten sums hide the latency of two multiply-add units and fit in AVX2's 16 registers. */
  int ROWS = 5;

  /** The floats of a term: a factor for each row, then the bits of an int, the term's offset. */
  int TERM = ROWS + 1;

  /** Factors that are read in place leave room in the registers for only eight sums. */
  int ROWS_IN_PLACE = 4;

  /**
   * Writes {@link #ROWS} rows of two vectors. Each is the sum, over the terms, of its factor times
   * the two vectors at the term's offset from {@code matrixFrom}.
   *
   * @param floor results below it are raised to it
   */
  void multiply(
      float[] terms,
      int from,
      int end,
      float[] matrix,
      int matrixFrom,
      float[] out,
      int to,
      int outStride,
      float floor);

  /**
   * Writes twice as many rows of one vector, with no floor. Their terms are two stretches of {@code
   * span} floats, one after the other, which have the same offsets.
   */
  void multiplyNarrow(
      float[] terms,
      int from,
      int span,
      float[] matrix,
      int matrixFrom,
      float[] out,
      int to,
      int outStride);

  /**
   * Writes {@link #ROWS_IN_PLACE} rows of two vectors: as many rows of {@code count} factors, times
   * a panel. It suits factors that are used too seldom to be worth making into terms.
   */
  void multiplyInPlace(
      float[] factors,
      int from,
      int stride,
      int count,
      float[] panel,
      int panelFrom,
      float[] out,
      int to,
      int outStride);
}
