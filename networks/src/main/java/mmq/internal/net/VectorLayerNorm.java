package mmq.internal.net;

import static mmq.internal.net.Fma.multiplyAdd;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** Layer norm on the Vector API. This class is a template: see {@link VectorModule}. */
final class VectorLayerNorm implements LayerNorm {
  private static final VectorSpecies<Float> SPECIES =
      VectorSpecies.of(
          float.class, VectorShape.forBitSize(VectorModule.bits(MethodHandles.lookup())));
  private static final int LANES = SPECIES.length();

  @Override
  public void forward(SimdTensor y) {
    for (int row = 0; row < y.rows; row += 2 * LANES) {
      measure(y, row);
      normalise(y, row);
    }
  }

  private static void measure(SimdTensor y, int row) {
    float[] x = y.operand(0).data;
    int stride = y.stride, end = row + y.length;
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector upper = zero, lower = zero;
    for (int at = row; at < end; at += stride) {
      upper = upper.add(load(x, at));
      lower = lower.add(load(x, at + LANES));
    }
    FloatVector share = splat(1f / y.columns);
    FloatVector upperMean = upper.mul(share), lowerMean = lower.mul(share);
    FloatVector upperSquares = zero, lowerSquares = zero;
    for (int at = row; at < end; at += stride) {
      FloatVector first = load(x, at).sub(upperMean);
      FloatVector second = load(x, at + LANES).sub(lowerMean);
      upperSquares = multiplyAdd(first, first, upperSquares);
      lowerSquares = multiplyAdd(second, second, lowerSquares);
    }
    upperMean.intoArray(y.kept, row);
    lowerMean.intoArray(y.kept, row + LANES);
    FloatVector epsilon = splat(CheckedTensor.LAYER_NORM_EPSILON);
    FloatVector one = splat(1);
    one.div(multiplyAdd(upperSquares, share, epsilon).sqrt()).intoArray(y.keptForRows, row);
    one.div(multiplyAdd(lowerSquares, share, epsilon).sqrt()).intoArray(y.keptForRows, row + LANES);
  }

  private static void normalise(SimdTensor y, int row) {
    float[] x = y.operand(0).data, out = y.data;
    float[] gains = y.parameters.get(0).data, biases = y.parameters.get(1).data;
    int stride = y.stride, end = row + y.length;
    FloatVector upperMean = load(y.kept, row), lowerMean = load(y.kept, row + LANES);
    FloatVector upperFactor = load(y.keptForRows, row);
    FloatVector lowerFactor = load(y.keptForRows, row + LANES);
    FloatVector floor = splat(y.a);
    for (int column = 0, at = row; at < end; column++, at += stride) {
      FloatVector gain = splat(gains[column]), bias = splat(biases[column]);
      FloatVector upper = multiplyAdd(load(x, at).sub(upperMean).mul(upperFactor), gain, bias);
      upper.blend(floor, upper.lt(floor)).intoArray(out, at);
      FloatVector lower =
          multiplyAdd(load(x, at + LANES).sub(lowerMean).mul(lowerFactor), gain, bias);
      lower.blend(floor, lower.lt(floor)).intoArray(out, at + LANES);
    }
  }

  @Override
  public void backward(SimdTensor y, float[] dx, float[] sums) {
    int whole = y.rows - y.rows % Kernels.MOST_LANES;
    for (int row = 0; row < y.rows; row += LANES) {
      int slot = row % Kernels.MOST_LANES + (row < whole ? 0 : y.columns * SUMS);
      derive(y, row, dx, sums, slot);
    }
  }

  /** With g = gradient × gain and z standardised: factor × (g − mean(g) − z mean(g z)). */
  private static void derive(SimdTensor y, int row, float[] dx, float[] sums, int slot) {
    float[] x = y.operand(0).data, gradient = y.gradient;
    float[] gains = y.parameters.get(0).data, biases = y.parameters.get(1).data;
    int stride = y.stride, columns = y.columns;
    FloatVector mean = load(y.kept, row), factor = load(y.keptForRows, row);
    FloatVector zero = FloatVector.zero(SPECIES), floor = splat(y.a);
    FloatVector sum = zero, products = zero;
    for (int column = 0; column < columns; column++) {
      int at = row + column * stride, to = slot + column * SUMS;
      FloatVector gain = splat(gains[column]);
      FloatVector z = load(x, at).sub(mean).mul(factor);
      FloatVector dy =
          zero.blend(load(gradient, at), floor.lt(multiplyAdd(z, gain, splat(biases[column]))));
      FloatVector biasSums = dy.add(load(sums, to + Kernels.MOST_LANES));
      multiplyAdd(dy, z, load(sums, to)).intoArray(sums, to);
      biasSums.intoArray(sums, to + Kernels.MOST_LANES);
      dy.intoArray(gradient, at);
      FloatVector g = dy.mul(gain);
      sum = sum.add(g);
      products = multiplyAdd(g, z, products);
    }
    FloatVector offset = sum.mul(splat(-1f / columns));
    FloatVector tilt = products.mul(splat(-1f / columns));
    for (int column = 0; column < columns; column++) {
      int at = row + column * stride;
      FloatVector centred = multiplyAdd(load(gradient, at), splat(gains[column]), offset);
      multiplyAdd(load(x, at).sub(mean).mul(factor), tilt, centred).mul(factor).intoArray(dx, at);
    }
  }

  private static FloatVector load(float[] array, int index) {
    return FloatVector.fromArray(SPECIES, array, index);
  }

  private static FloatVector splat(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }
}
