package mmq.internal.net;

import static mmq.internal.net.Fma.multiplyAdd;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The column kernels on the Vector API. This class is a template: see {@link VectorModule}. Its
 * methods are short, since in a long one the compiler stops inlining and puts vectors on the heap.
 */
final class VectorColumnKernels implements ColumnKernels {
  private static final VectorSpecies<Float> SPECIES =
      VectorSpecies.of(
          float.class, VectorShape.forBitSize(VectorModule.bits(MethodHandles.lookup())));
  private static final int LANES = SPECIES.length();

  /** Up to this many rows, a call of arraycopy costs more than the copy. */
  private static final int SHORT_COLUMN = 32;

  /** Adding this rounds to a whole number n, and leaves n + 127 in the lowest bits. */
  private static final float ROUNDER = 0x1.8p23f + 127;

  private static final float LOG2_E = 1.442695f;

  // ln 2 in two parts. The first has so few bits that its product with n is exact.
  private static final float LN2_HIGH = 0x1.63p-1f;
  private static final float LN2_LOW = (float) (0.6931471805599453 - LN2_HIGH);

  @Override
  public void add(float[] values, int from, float[] sums, int to, int count) {
    for (int i = 0; i < count; i += LANES) {
      load(sums, to + i).add(load(values, from + i)).intoArray(sums, to + i);
    }
  }

  @Override
  public void copy(
      float[] in,
      int from,
      int inStride,
      float[] out,
      int to,
      int outStride,
      int rows,
      int columns) {
    if (rows < LANES || rows > SHORT_COLUMN) {
      for (int column = 0; column < columns; column++) {
        System.arraycopy(in, from + column * inStride, out, to + column * outStride, rows);
      }
      return;
    }
    for (int first = 0; first < rows; first += LANES) {
      // The last vector may overlap the one before.
      int row = Math.min(first, rows - LANES);
      for (int column = 0; column < columns; column++) {
        load(in, from + row + column * inStride).intoArray(out, to + row + column * outStride);
      }
    }
  }

  @Override
  public void clamp(float[] values, float low, float high, float[] out, int count) {
    FloatVector lowest = splat(low);
    FloatVector highest = splat(high);
    for (int i = 0; i < count; i += LANES) {
      FloatVector x = load(values, i);
      x.blend(lowest, x.lt(lowest)).blend(highest, highest.lt(x)).intoArray(out, i);
    }
  }

  @Override
  public void passBetween(
      float[] values, float low, float high, float[] gradients, float[] out, int count) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector lowest = splat(low);
    FloatVector highest = splat(high);
    for (int i = 0; i < count; i += LANES) {
      FloatVector x = load(values, i);
      zero.blend(zero.blend(load(gradients, i), lowest.lt(x)), x.lt(highest)).intoArray(out, i);
    }
  }

  /** exp(x) = 2ⁿ exp(r), where r = x − n ln 2 is small enough for a short Taylor series. */
  @Override
  public void exp(float[] values, float factor, float[] out, int count) {
    for (int i = 0; i < count; i += LANES) {
      FloatVector x = load(values, i).mul(splat(factor));
      FloatVector rounded = multiplyAdd(x, splat(LOG2_E), splat(ROUNDER));
      FloatVector n = rounded.sub(splat(ROUNDER));
      FloatVector r = multiplyAdd(n, splat(-LN2_LOW), multiplyAdd(n, splat(-LN2_HIGH), x));
      FloatVector sum = multiplyAdd(r, splat(1f / 5040), splat(1f / 720));
      sum = multiplyAdd(r, sum, splat(1f / 120));
      sum = multiplyAdd(r, sum, splat(1f / 24));
      sum = multiplyAdd(r, sum, splat(1f / 6));
      sum = multiplyAdd(r, sum, splat(1f / 2));
      sum = multiplyAdd(r, sum, splat(1));
      sum = multiplyAdd(r, sum, splat(1));
      sum.mul(rounded.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23).reinterpretAsFloats())
          .blend(splat(0), x.lt(splat(-87)))
          .blend(splat(Float.POSITIVE_INFINITY), splat(88).lt(x))
          .intoArray(out, i);
    }
  }

  @Override
  public void scaleAndShift(
      float[] values, float gain, float bias, float[] out, int from, int count) {
    FloatVector gains = splat(gain);
    FloatVector biases = splat(bias);
    for (int i = from; i < from + count; i += LANES) {
      multiplyAdd(load(values, i), gains, biases).intoArray(out, i);
    }
  }

  private static FloatVector load(float[] array, int index) {
    return FloatVector.fromArray(SPECIES, array, index);
  }

  private static FloatVector splat(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }
}
