package mmq.internal.net;

/**
 * Layer norm and the ReLU after it, in one sweep over memory each way. The result y has the input
 * as its operand, the gains and biases as its parameters, and its lowest value in {@code a}.
 */
interface LayerNorm {
  /** The floats of one column's partial sums: for its gain, and then for its bias. */
  int SUMS = 2 * Kernels.MOST_LANES;

  /** Keeps each row's mean in {@code y.kept}, and 1 / its deviation in {@code y.keptForRows}. */
  void forward(SimdTensor y);

  /**
   * Writes the gradient at the input, and zeroes {@code y.gradient} where the ReLU cut a value off.
   * For the rows that fill whole groups of {@link Kernels#MOST_LANES}, it adds to the partial sums
   * of the parameters' gradients.
   *
   * @param sums has room for twice as many, since the other rows write there
   */
  void backward(SimdTensor y, float[] dx, float[] sums);
}
