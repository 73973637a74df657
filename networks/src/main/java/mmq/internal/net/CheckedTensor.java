package mmq.internal.net;

import mmq.net.Parameter;
import mmq.net.Tensor;

/** Checks the operations on a tensor, and reduces them to the few that a back end provides. */
abstract class CheckedTensor implements Tensor {
  static final float LAYER_NORM_EPSILON = 1e-5f;

  /** The operations that take one tensor and nothing else. */
  enum Unary {
    ABS,
    EXP,
    LOG,
    TANH,
    SIGMOID,
    RELU,
    ELU,
    DETACH,
    LOG_SOFTMAX,
    ROW_SUMS,
    MEAN
  }

  /** The element-wise operations on two tensors. */
  enum Binary {
    PLUS,
    MINUS,
    TIMES,
    MIN
  }

  final CheckedGraph graph;

  CheckedTensor(CheckedGraph graph) {
    this.graph = graph;
  }

  abstract boolean isFreed();

  abstract void copyTo(float[] destination);

  abstract float first();

  abstract Tensor apply(Unary operation);

  /** Either tensor may have to be repeated to the given shape. */
  abstract Tensor combine(Binary operation, Tensor other, int rows, int columns);

  /** x factor + term. */
  abstract Tensor affine(float factor, float term);

  abstract Tensor clamped(float low, float high);

  abstract Tensor block(int firstRow, int rows, int firstColumn, int columns);

  abstract Tensor joined(Tensor other);

  abstract Tensor product(Parameter weights, Parameter biases);

  abstract Tensor normalised(Parameter gains, Parameter biases, boolean relu);

  /** All steps of {@link #gru}. */
  abstract Tensor unrolled(Tensor state, Tensor keep, Parameter weights, Parameter biases);

  @Override
  public final void read(float[] destination) {
    requireReadable();
    CheckedGraph.requireValues(destination, rows(), columns());
    copyTo(destination);
  }

  @Override
  public final float item() {
    requireReadable();
    graph.requireShape("an item", this, 1, 1);
    return first();
  }

  @Override
  public final Tensor plus(Tensor other) {
    return binary(Binary.PLUS, other);
  }

  @Override
  public final Tensor plus(float term) {
    begin();
    return affine(1, term);
  }

  @Override
  public final Tensor minus(Tensor other) {
    return binary(Binary.MINUS, other);
  }

  @Override
  public final Tensor times(Tensor other) {
    return binary(Binary.TIMES, other);
  }

  @Override
  public final Tensor times(float factor) {
    begin();
    return affine(factor, 0);
  }

  @Override
  public final Tensor min(Tensor other) {
    return binary(Binary.MIN, other);
  }

  @Override
  public final Tensor clamp(float low, float high) {
    if (!(low <= high)) {
      throw new IllegalArgumentException("nothing lies between " + low + " and " + high);
    }
    begin();
    return clamped(low, high);
  }

  @Override
  public final Tensor square() {
    return times(this);
  }

  @Override
  public final Tensor abs() {
    return unary(Unary.ABS);
  }

  @Override
  public final Tensor exp() {
    return unary(Unary.EXP);
  }

  @Override
  public final Tensor log() {
    return unary(Unary.LOG);
  }

  @Override
  public final Tensor tanh() {
    return unary(Unary.TANH);
  }

  @Override
  public final Tensor sigmoid() {
    return unary(Unary.SIGMOID);
  }

  @Override
  public final Tensor relu() {
    return unary(Unary.RELU);
  }

  @Override
  public final Tensor elu() {
    return unary(Unary.ELU);
  }

  @Override
  public final Tensor detach() {
    return unary(Unary.DETACH);
  }

  @Override
  public final Tensor logSoftmax() {
    return unary(Unary.LOG_SOFTMAX);
  }

  @Override
  public final Tensor rowSums() {
    return unary(Unary.ROW_SUMS);
  }

  @Override
  public final Tensor mean() {
    return unary(Unary.MEAN);
  }

  @Override
  public final Tensor sliceRows(int from, int to) {
    begin();
    return block(from, length(from, to, rows()), 0, columns());
  }

  @Override
  public final Tensor sliceColumns(int from, int to) {
    begin();
    return block(0, rows(), from, length(from, to, columns()));
  }

  @Override
  public final Tensor concat(Tensor other) {
    begin();
    graph.requireShape("the second part", other, rows(), other.columns());
    return joined(other);
  }

  @Override
  public final Tensor linear(Parameter weights, Parameter biases) {
    begin();
    graph.requireShape("the weights", weights, weights.rows(), columns());
    graph.requireShape("the biases", biases, 1, weights.rows());
    return product(weights, biases);
  }

  @Override
  public final Tensor rowProducts(Tensor matrices) {
    int width = Math.max(1, matrices.columns() / columns());
    graph.requireShape("the matrices", matrices, rows(), width * columns());
    Tensor sum = matrices.sliceColumns(0, width).times(sliceColumns(0, 1));
    for (int i = 1; i < columns(); i++) {
      sum =
          sum.plus(matrices.sliceColumns(i * width, (i + 1) * width).times(sliceColumns(i, i + 1)));
    }
    return sum;
  }

  @Override
  public final Tensor layerNorm(Parameter gains, Parameter biases) {
    beginLayerNorm(gains, biases);
    return normalised(gains, biases, /* relu= */ false);
  }

  @Override
  public final Tensor layerNormRelu(Parameter gains, Parameter biases) {
    beginLayerNorm(gains, biases);
    return normalised(gains, biases, /* relu= */ true);
  }

  @Override
  public final Tensor gru(Tensor state, Tensor keep, Parameter weights, Parameter biases) {
    begin();
    graph.requireOwn(state);
    int width = state.columns();
    graph.requireShape("the inputs", this, Kernels.roundUp(rows(), state.rows()), 3 * width);
    graph.requireShape("keep", keep, rows(), 1);
    graph.requireShape("the weights", weights, 3 * width, width);
    graph.requireShape("the biases", biases, 1, 3 * width);
    return unrolled(state, keep, weights, biases);
  }

  private Tensor unary(Unary operation) {
    begin();
    return apply(operation);
  }

  private Tensor binary(Binary operation, Tensor other) {
    begin();
    graph.requireOwn(other);
    if (!fit(rows(), other.rows()) || !fit(columns(), other.columns())) {
      throw new IllegalArgumentException(
          "tensors of %d by %d and %d by %d do not fit"
              .formatted(rows(), columns(), other.rows(), other.columns()));
    }
    return combine(
        operation, other, Math.max(rows(), other.rows()), Math.max(columns(), other.columns()));
  }

  private static boolean fit(int one, int other) {
    return one == other || one == 1 || other == 1;
  }

  private static int length(int from, int to, int size) {
    if (from < 0 || from >= to || to > size) {
      throw new IllegalArgumentException(
          "cannot slice from %d to %d of %d".formatted(from, to, size));
    }
    return to - from;
  }

  private void begin() {
    graph.requireOwn(this);
    graph.beginOperation();
  }

  private void beginLayerNorm(Parameter gains, Parameter biases) {
    begin();
    graph.requireShape("the gains", gains, 1, columns());
    graph.requireShape("the biases", biases, 1, columns());
  }

  private void requireReadable() {
    graph.requireOpen();
    graph.requireOwn(this);
  }
}
