package mmq.internal.net;

/**
 * The arithmetic of one layer. It holds no values: it owns a stretch of its network's arrays of
 * parameters, gradients and moments, in whatever order suits it. Batches come in the right shape.
 */
interface SimdLayer {
  /** Where the next layer's stretch starts; a multiple of the vector width. */
  int end();

  /** Where the weight from an input to an output is kept. Input -1 stands for the bias. */
  int index(int output, int input);

  void forward(float[] parameters, Batch inputs, Batch outputs);

  void backwardToParameters(Batch inputs, Batch outputGradients, float[] gradient);

  void backwardToInputs(float[] parameters, Batch outputGradients, Batch inputGradients);
}
