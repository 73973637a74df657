package mmq.internal.net;

import static mmq.internal.net.Fma.multiplyAdd;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** The kernels on the Vector API. This class is a template: see {@link VectorModule}. */
final class VectorKernels implements Kernels {
  private static final VectorSpecies<Float> SPECIES =
      VectorSpecies.of(
          float.class, VectorShape.forBitSize(VectorModule.bits(MethodHandles.lookup())));
  private static final int LANES = SPECIES.length();
  private static final int PANEL = 2 * LANES;

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void setColumn(float[] in, int from, int count, float[] panel, int to) {
    for (int i = 0; i < count; i++) {
      panel[to + i * PANEL] = in[from + i];
    }
  }

  @Override
  public void sumMagnitudes(float[] in, int from, int rows, int stride, float[] sums, int count) {
    if (rows == 5) {
      sumFiveMagnitudes(in, from, stride, sums, count);
      return;
    }
    for (int i = 0; i < count; i += LANES) {
      FloatVector sum = FloatVector.zero(SPECIES);
      for (int row = 0; row < rows; row++) {
        sum = sum.add(load(in, from + i + row * stride).abs());
      }
      sum.intoArray(sums, i);
    }
  }

  /** A tile's rows, which are too few for a loop of their own to pay. */
  private static void sumFiveMagnitudes(float[] in, int from, int stride, float[] sums, int count) {
    for (int i = 0; i < count; i += LANES) {
      load(in, from + i)
          .abs()
          .add(load(in, from + i + stride).abs())
          .add(load(in, from + i + 2 * stride).abs())
          .add(load(in, from + i + 3 * stride).abs())
          .add(load(in, from + i + 4 * stride).abs())
          .intoArray(sums, i);
    }
  }

  @Override
  public void partialDots(float[] x, int xFrom, float[] y, int yFrom, int count, float[] sums) {
    for (int lane = 0; lane < MOST_LANES; lane += PANEL) {
      FloatVector left = FloatVector.zero(SPECIES), right = left;
      for (int i = lane; i < count; i += MOST_LANES) {
        left = multiplyAdd(load(x, xFrom + i), load(y, yFrom + i), left);
        if (LANES < MOST_LANES) {
          right = multiplyAdd(load(x, xFrom + i + LANES), load(y, yFrom + i + LANES), right);
        }
      }
      left.intoArray(sums, lane);
      if (LANES < MOST_LANES) {
        right.intoArray(sums, lane + LANES);
      }
    }
  }

  @Override
  public void zeroWhereInactive(float[] activations, float[] gradients, int from, int count) {
    FloatVector zero = FloatVector.zero(SPECIES);
    for (int i = from; i < from + count; i += LANES) {
      load(gradients, i).blend(zero, load(activations, i).eq(zero)).intoArray(gradients, i);
    }
  }

  @Override
  public boolean allZero(float[] values, int from, int count) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector sum = zero;
    for (int i = from; i < from + count; i += LANES) {
      sum = sum.add(load(values, i).abs());
    }
    return sum.eq(zero).allTrue();
  }

  @Override
  public void adam(
      float[] parameters,
      float[] firstMoments,
      float[] secondMoments,
      int from,
      int count,
      float[] gradient,
      int gradientFrom,
      float stepSize,
      float rootScale) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector smallest = splat(Adam.SMALLEST_MOMENT);
    for (int i = from; i < from + count; i += LANES) {
      FloatVector g = load(gradient, gradientFrom - from + i);
      FloatVector m = load(firstMoments, i).mul(splat(Adam.FIRST_DECAY));
      FloatVector v = load(secondMoments, i).mul(splat(Adam.SECOND_DECAY));
      m = multiplyAdd(g, splat(Adam.FIRST_GAIN), m);
      v = multiplyAdd(g.mul(splat(Adam.SECOND_GAIN)), g, v);
      m = m.blend(zero, m.abs().lt(smallest));
      v = v.blend(zero, v.lt(smallest));
      m.intoArray(firstMoments, i);
      v.intoArray(secondMoments, i);
      FloatVector divisor = multiplyAdd(v.sqrt(), splat(rootScale), splat(Adam.EPSILON));
      multiplyAdd(m.div(divisor), splat(-stepSize), load(parameters, i)).intoArray(parameters, i);
    }
  }

  @Override
  public void decaySecondMoments(float[] secondMoments, int from, int count) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector smallest = splat(Adam.SMALLEST_MOMENT);
    for (int i = from; i < from + count; i += LANES) {
      FloatVector v = load(secondMoments, i).mul(splat(Adam.SECOND_DECAY));
      v.blend(zero, v.lt(smallest)).intoArray(secondMoments, i);
    }
  }

  private static FloatVector load(float[] array, int index) {
    return FloatVector.fromArray(SPECIES, array, index);
  }

  private static FloatVector splat(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }
}
