package mmq.internal.net;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mmq.net.Parameter;
import mmq.net.Tensor;

/**
 * The simd back end's graph: a tape of tensors in the order in which they were made. Clearing only
 * rewinds it, so a pass that has been made before allocates nothing.
 */
final class SimdGraph extends CheckedGraph {
  final Kernels kernels;
  final ColumnKernels columnKernels;
  final LayerNorm layerNorm;
  final SimdLinear linear;
  final SimdGru gru;

  /** Tensors have room for a multiple of this many rows, which is a {@link Tile}'s width. */
  final int panel;

  private final List<SimdTensor> tape = new ArrayList<>();
  private final float[] partialSums = new float[Kernels.MOST_LANES];
  private float[] ones = {};
  private float[] zeros = {};
  private float[] scratch = {};
  private int size;

  SimdGraph(SimdBackend backend, int bits) {
    super(backend);
    kernels = VectorModule.kernels(bits);
    columnKernels = VectorModule.columnKernels(bits);
    layerNorm = VectorModule.layerNorm(bits);
    panel = 2 * kernels.lanes();
    linear = new SimdLinear(this, VectorModule.tile(bits));
    gru = new SimdGru(this, VectorModule.gruKernels(bits));
  }

  @Override
  CheckedParameter newParameter(int rows, int columns) {
    return new SimdParameter(this, rows, columns);
  }

  @Override
  CheckedOptimiser newOptimiser(List<Parameter> parameters) {
    return new SimdOptimiser(this, parameters);
  }

  @Override
  Tensor newInput(float[] values, int rows, int columns) {
    return record(SimdOperation.INPUT, rows, columns).fill(values);
  }

  @Override
  void freeTensors() {
    size = 0;
  }

  int size() {
    return size;
  }

  SimdTensor at(int index) {
    return tape.get(index);
  }

  /** The next tensor of the tape, whose operands and values are yet to be set. */
  SimdTensor record(SimdOperation operation, int rows, int columns) {
    if (size == tape.size()) {
      tape.add(new SimdTensor(this, size));
    }
    return tape.get(size++).reset(operation, rows, columns);
  }

  /** Adds the loss's gradient to that of each parameter that is {@link SimdParameter#learning}. */
  void backward(SimdTensor loss) {
    for (int i = 0; i <= loss.index; i++) {
      tape.get(i).prepareBackward();
    }
    loss.gradientToAddTo()[0] = 1;
    for (int i = loss.index; i >= 0; i--) {
      SimdTensor tensor = tape.get(i);
      if (tensor.needsGradient && tensor.hasGradient) {
        tensor.operation.backward(tensor);
      }
    }
  }

  /** The same partial sums, added in the same order, whatever the width of the vectors. */
  float dot(float[] x, int xFrom, float[] y, int yFrom, int count) {
    int whole = count - count % Kernels.MOST_LANES;
    kernels.partialDots(x, xFrom, y, yFrom, whole, partialSums);
    float sum = total(partialSums, 0);
    for (int i = whole; i < count; i++) {
      sum += x[xFrom + i] * y[yFrom + i];
    }
    return sum;
  }

  /** Adds up {@link Kernels#MOST_LANES} partial sums. */
  static float total(float[] sums, int from) {
    float sum = 0;
    for (int i = from; i < from + Kernels.MOST_LANES; i += 4) {
      sum += (sums[i] + sums[i + 1]) + (sums[i + 2] + sums[i + 3]);
    }
    return sum;
  }

  /** Zeros that stay as their user leaves them until the next call. */
  float[] zeros(int length) {
    zeros = atLeast(zeros, length);
    Arrays.fill(zeros, 0, length, 0);
    return zeros;
  }

  float sum(float[] values, int from, int count) {
    if (ones.length < count) {
      ones = new float[count];
      Arrays.fill(ones, 1);
    }
    return dot(values, from, ones, 0, count);
  }

  /** Adds exactly {@code count} values, and touches none after them. */
  void add(float[] values, int from, float[] sums, int to, int count) {
    int whole = count & -(panel / 2);
    columnKernels.add(values, from, sums, to, whole);
    for (int i = whole; i < count; i++) {
      sums[to + i] += values[from + i];
    }
  }

  /** An array that is overwritten by the next operation. */
  float[] scratch(int length) {
    scratch = atLeast(scratch, length);
    return scratch;
  }

  /** The array if it is long enough, or else a new one. */
  static float[] atLeast(float[] array, int length) {
    return array.length < length ? new float[length] : array;
  }
}
