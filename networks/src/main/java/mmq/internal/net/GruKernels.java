package mmq.internal.net;

/**
 * The element-wise part of one step of {@link mmq.net.Tensor#gru}, with that method's letters. A
 * step's own tensors have a row for each sequence. The others have the rows of every step, and this
 * step's start at {@code from}.
 */
interface GruKernels {
  /** Adds the first two thirds of x to those of y. */
  void addInputs(SimdTensor x, int from, SimdTensor y);

  /** Turns exp(−a) in the first two thirds of y into σ(a), and sets n to x₃ + r y₃. */
  void gate(SimdTensor x, int from, SimdTensor y, SimdTensor n);

  /** Turns exp(2a) in n into tanh(a), and writes (1 − z) n + z h. */
  void mix(SimdTensor y, SimdTensor n, SimdTensor h, float[] next);

  /** Multiplies each column of a step's values by {@code keep}. */
  void forget(float[] values, SimdTensor keep, int from, SimdTensor shape, float[] out);

  /**
   * The derivatives of a step, apart from those of its matrix product.
   *
   * @param states has the gradient at the state after each step
   * @param later what later steps add to it. It becomes the gradient that z lets through to h
   * @param dy gets the gradient at y, whose first two thirds are also that at x
   * @param dn gets the gradient at x₃
   */
  void derive(
      SimdTensor states,
      int from,
      SimdTensor y,
      SimdTensor n,
      SimdTensor h,
      float[] later,
      float[] dy,
      float[] dn);
}
