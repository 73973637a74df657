package mmq.internal.net;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mmq.net.Parameter;
import mmq.net.Tensor;

/**
 * A place on a {@link SimdGraph}'s tape: a tensor, its gradient, and how it was made.
 *
 * <p>Values are stored column by column. So vectors run along the batch, a narrow tensor wastes no
 * lanes, and a sum within a row has the same order at every width. Columns are padded, and spare
 * ones follow the last. Padding may hold anything: it only ever flows into other padding.
 */
final class SimdTensor extends CheckedTensor {
  private static final int CACHE_LINE = 16;
  private static final int ROWS_AT_ONCE = 64;

  final SimdGraph owner;
  final int index;
  final List<SimdTensor> operands = new ArrayList<>();
  final List<SimdParameter> parameters = new ArrayList<>();
  SimdOperation operation = SimdOperation.INPUT;

  int rows;
  int columns;

  /** The distance between columns. */
  int stride;

  /** The columns' floats, padding included. An element-wise operation runs over all of them. */
  int length;

  float[] data = {};
  float[] gradient = {};
  boolean needsGradient;
  boolean hasGradient;

  // The operation's arguments: a factor and a term, or two bounds; and where a block starts.
  float a;
  float b;
  int offset;

  // What the operation keeps for its backward pass, for each value and for each row.
  float[] kept = {};
  float[] keptForRows = {};

  /** The length of an array with the spare columns that {@link SimdLinear} writes. */
  private int capacity;

  SimdTensor(SimdGraph graph, int index) {
    super(graph);
    this.owner = graph;
    this.index = index;
  }

  SimdTensor reset(SimdOperation newOperation, int newRows, int newColumns) {
    operation = newOperation;
    operands.clear();
    parameters.clear();
    rows = newRows;
    columns = newColumns;
    stride = Kernels.roundUp(rows, owner.panel);
    if (stride % (4 * CACHE_LINE) == 0) {
      // Otherwise the values of a row would crowd into a few of the cache's sets.
      stride += CACHE_LINE;
    }
    capacity = Kernels.length((long) columns + Tile.ROWS, stride);
    length = columns * stride;
    data = SimdGraph.atLeast(data, capacity);
    return this;
  }

  /** Takes its values from a row-major array, a few rows at a time so that they stay cached. */
  SimdTensor fill(float[] values) {
    for (int first = 0; first < rows; first += ROWS_AT_ONCE) {
      int count = Math.min(ROWS_AT_ONCE, rows - first);
      for (int column = 0; column < columns; column++) {
        gather(values, first * columns + column, columns, data, column * stride + first, count);
      }
    }
    for (int to = 0; to < length; to += stride) {
      Arrays.fill(data, to + rows, to + stride, 0);
    }
    return this;
  }

  private static void gather(float[] in, int from, int step, float[] out, int to, int count) {
    for (int i = 0; i < count; i++) {
      out[to + i] = in[from + i * step];
    }
  }

  SimdTensor operand(int i) {
    return operands.get(i);
  }

  /** A tensor needs a gradient only if a parameter that is learning went into it. */
  void prepareBackward() {
    hasGradient = false;
    needsGradient = false;
    for (int i = 0; i < parameters.size(); i++) {
      needsGradient |= parameters.get(i).learning;
    }
    for (int i = 0; i < operands.size(); i++) {
      needsGradient |= operands.get(i).needsGradient && operation != SimdOperation.DETACH;
    }
  }

  /** The gradient so far, which starts as zeros. */
  float[] gradientToAddTo() {
    if (!hasGradient) {
      gradient = SimdGraph.atLeast(gradient, capacity);
      Arrays.fill(gradient, 0, length, 0);
      hasGradient = true;
    }
    return gradient;
  }

  /** Where to write a whole term of the gradient, before calling {@link #addTerm}. */
  float[] term() {
    gradient = SimdGraph.atLeast(gradient, capacity);
    return hasGradient ? owner.scratch(capacity) : gradient;
  }

  void addTerm(float[] term) {
    if (hasGradient) {
      owner.columnKernels.add(term, 0, gradient, 0, length);
    }
    hasGradient = true;
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  boolean isFreed() {
    return index >= owner.size();
  }

  @Override
  void copyTo(float[] destination) {
    for (int column = 0; column < columns; column++) {
      for (int row = 0, to = column; row < rows; row++, to += columns) {
        destination[to] = data[column * stride + row];
      }
    }
  }

  @Override
  float first() {
    return data[0];
  }

  @Override
  Tensor apply(Unary unary) {
    return switch (unary) {
      case ABS -> next(SimdOperation.ABS).compute();
      case EXP -> next(SimdOperation.EXP).compute();
      case LOG -> next(SimdOperation.LOG).compute();
      case TANH -> next(SimdOperation.TANH).compute();
      case SIGMOID -> next(SimdOperation.SIGMOID).compute();
      case RELU -> clamped(0, Float.POSITIVE_INFINITY);
      case ELU -> next(SimdOperation.ELU).compute();
      case DETACH -> next(SimdOperation.DETACH).compute();
      case LOG_SOFTMAX -> next(SimdOperation.LOG_SOFTMAX).compute();
      case ROW_SUMS -> next(SimdOperation.ROW_SUMS, rows, 1).compute();
      case MEAN -> next(SimdOperation.MEAN, 1, 1).compute();
    };
  }

  @Override
  Tensor combine(Binary binary, Tensor other, int newRows, int newColumns) {
    if (binary != Binary.MIN && isRowOfData((SimdTensor) other)) {
      return next(binary == Binary.TIMES ? SimdOperation.TIMES_ROW : SimdOperation.PLUS_ROW)
          .with(other)
          .with(binary == Binary.MINUS ? -1 : 1, 0)
          .compute();
    }
    SimdOperation chosen =
        switch (binary) {
          case PLUS -> SimdOperation.PLUS;
          case MINUS -> SimdOperation.MINUS;
          case TIMES -> SimdOperation.TIMES;
          case MIN -> SimdOperation.MIN;
        };
    SimdTensor right = ((SimdTensor) other).repeated(newRows, newColumns);
    return repeated(newRows, newColumns).next(chosen).with(right).compute();
  }

  @Override
  Tensor affine(float factor, float term) {
    return next(SimdOperation.AFFINE).with(factor, term).compute();
  }

  @Override
  Tensor clamped(float low, float high) {
    return next(SimdOperation.CLAMP).with(low, high).compute();
  }

  @Override
  Tensor block(int firstRow, int newRows, int firstColumn, int newColumns) {
    SimdTensor block = next(SimdOperation.BLOCK, newRows, newColumns);
    block.offset = firstColumn * stride + firstRow;
    return block.compute();
  }

  @Override
  Tensor joined(Tensor other) {
    return next(SimdOperation.JOIN, rows, columns + other.columns()).with(other).compute();
  }

  @Override
  Tensor product(Parameter weights, Parameter biases) {
    return next(SimdOperation.LINEAR, rows, weights.rows()).with(weights, biases).compute();
  }

  @Override
  Tensor normalised(Parameter gains, Parameter biases, boolean relu) {
    float floor = relu ? 0 : Float.NEGATIVE_INFINITY;
    return next(SimdOperation.LAYER_NORM).with(gains, biases).with(floor, 0).compute();
  }

  @Override
  Tensor unrolled(Tensor state, Tensor keep, Parameter weights, Parameter biases) {
    return owner
        .gru
        .record(this, (SimdTensor) state, (SimdTensor) keep)
        .with(weights, biases)
        .compute();
  }

  /** Such a row takes no gradient, so it need not be repeated. */
  private boolean isRowOfData(SimdTensor other) {
    return other.operation == SimdOperation.INPUT && other.rows == 1 && other.columns == columns;
  }

  private SimdTensor repeated(int newRows, int newColumns) {
    return rows == newRows && columns == newColumns
        ? this
        : next(SimdOperation.REPEAT, newRows, newColumns).compute();
  }

  private SimdTensor next(SimdOperation next) {
    return next(next, rows, columns);
  }

  private SimdTensor next(SimdOperation next, int newRows, int newColumns) {
    return owner.record(next, newRows, newColumns).with(this);
  }

  private SimdTensor with(Tensor operand) {
    operands.add((SimdTensor) operand);
    return this;
  }

  private SimdTensor with(Parameter first, Parameter second) {
    parameters.add((SimdParameter) first);
    parameters.add((SimdParameter) second);
    return this;
  }

  private SimdTensor with(float first, float second) {
    a = first;
    b = second;
    return this;
  }

  private SimdTensor compute() {
    operation.forward(operand(0), this);
    return this;
  }
}
