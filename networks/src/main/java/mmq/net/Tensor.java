package mmq.net;

/**
 * A matrix of floats in a {@link Graph}, usually with one row for each sample of a batch. It never
 * changes, and lasts until its graph is cleared.
 *
 * <p>In an element-wise operation on two tensors, one that has a single row or column is repeated
 * to fit the other. Shapes that do not fit throw {@link IllegalArgumentException}. At a kink, such
 * as that of {@link #abs} at 0, the gradient is some value between those of the two sides.
 *
 * <p>Only back ends implement this interface, so it may gain methods.
 */
public interface Tensor {
  int rows();

  int columns();

  /** Copies the values out, row by row. On a GPU this waits for the device. */
  void read(float[] destination);

  /** The value of a 1 by 1 tensor. */
  float item();

  Tensor plus(Tensor other);

  Tensor plus(float term);

  Tensor minus(Tensor other);

  Tensor times(Tensor other);

  Tensor times(float factor);

  Tensor min(Tensor other);

  Tensor clamp(float low, float high);

  Tensor square();

  Tensor abs();

  Tensor exp();

  Tensor log();

  Tensor tanh();

  Tensor sigmoid();

  Tensor relu();

  /** x where that is positive, and exp(x) − 1 elsewhere. */
  Tensor elu();

  /** The same values, through which no gradient passes. */
  Tensor detach();

  /** The logarithm of each row's softmax. Add −1e9 to a value beforehand to mask it. */
  Tensor logSoftmax();

  /** One column, with the sum of each row. */
  Tensor rowSums();

  /** The mean of all values, 1 by 1. */
  Tensor mean();

  /** The rows from {@code from} to before {@code to}. */
  Tensor sliceRows(int from, int to);

  /** The columns from {@code from} to before {@code to}. */
  Tensor sliceColumns(int from, int to);

  /** This tensor's columns, and then those of another with as many rows. */
  Tensor concat(Tensor other);

  /** x Wᵀ + b, where W is outputs by inputs and b is 1 by outputs. */
  Tensor linear(Parameter weights, Parameter biases);

  /**
   * Multiplies each row of n values by an n by m matrix of its own, which gives m values.
   *
   * @param matrices a row of n m values for each row: its matrix, row-major
   */
  Tensor rowProducts(Tensor matrices);

  /** (x − mean) / √(variance + 1e-5) within each row, times the gains, plus the biases. */
  Tensor layerNorm(Parameter gains, Parameter biases);

  /** {@link #layerNorm} and then {@link #relu}, which together take less time and memory. */
  Tensor layerNormRelu(Parameter gains, Parameter biases);

  /**
   * Runs a gated recurrent unit over sequences, and gives its state after every step. Rows are in
   * the order of time: the first step of each sequence, then the second step of each, and so on.
   *
   * <p>This tensor is the {@link #linear} map x of the unit's inputs, three times as wide as the
   * state h. With y = h Wᵀ + b, and both cut in three, a step is PyTorch's: r = σ(x₁ + y₁), z =
   * σ(x₂ + y₂), n = tanh(x₃ + r y₃), h ← (1 − z) n + z h.
   *
   * @param state h before the first step, a row for each sequence
   * @param keep one column, which multiplies h before each step: 0 where an episode starts, else 1
   */
  Tensor gru(Tensor state, Tensor keep, Parameter weights, Parameter biases);
}
