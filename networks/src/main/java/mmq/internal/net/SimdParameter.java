package mmq.internal.net;

import java.util.Arrays;
import mmq.net.Parameter;
import mmq.net.Tensor;

/**
 * A parameter of the simd back end: row-major, and padded with zeros to whole tiles and vectors.
 */
final class SimdParameter extends CheckedParameter {
  final float[] data;

  /** Counts the changes, so that {@link SimdLinear} knows when to pack the values again. */
  long version;

  final SimdLinear.Packed forwards = new SimdLinear.Packed();
  final SimdLinear.Packed backwards = new SimdLinear.Packed();

  /** Whether the backward pass that is running wants this parameter's gradient. */
  boolean learning;

  /** Where that pass adds the gradient. It belongs to the optimiser. */
  float[] gradient = {};

  private final SimdGraph owner;

  SimdParameter(SimdGraph graph, int rows, int columns) {
    super(graph, rows, columns);
    owner = graph;
    long spare = Tile.ROWS - 1;
    data = new float[Kernels.roundUp(Kernels.length(rows + spare, columns), Kernels.MOST_LANES)];
  }

  @Override
  Tensor asTensor() {
    SimdTensor tensor = owner.record(SimdOperation.PARAMETER, rows, columns).fill(data);
    tensor.parameters.add(this);
    return tensor;
  }

  @Override
  float[] copy() {
    return Arrays.copyOf(data, rows * columns);
  }

  @Override
  void write(float[] values) {
    System.arraycopy(values, 0, data, 0, rows * columns);
    version++;
  }

  @Override
  void interpolate(Parameter source, float rate) {
    SimdWeights.interpolate(data, ((SimdParameter) source).data, rate);
    version++;
  }
}
