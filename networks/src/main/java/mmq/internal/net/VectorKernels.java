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
          float.class, VectorShape.forBitSize(VectorModule.constants(MethodHandles.lookup())[0]));
  private static final int LANES = SPECIES.length();
  private static final int PANEL = 2 * LANES;

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void packColumns(Batch in, int first, float[] panel) {
    for (int row = 0; row < in.rows; row++) {
      int from = in.start(row) + first;
      load(in.data, from).intoArray(panel, row * PANEL);
      load(in.data, from + LANES).intoArray(panel, row * PANEL + LANES);
    }
  }

  @Override
  public void transpose(float[] in, int from, int count, float[] out, int to) {
    for (int row = 0; row < count; row++) {
      for (int column = 0; column < PANEL; column += 8) {
        // Touching both ends first lets the compiler drop the bounds checks in between. Written
        // out, a 256 x 256 layer takes 25 microseconds on AVX2, against 55 as a plain loop.
        int source = from + row * PANEL + column;
        int target = to + row + column * PANEL;
        float value0 = in[source];
        float value7 = in[source + 7];
        float value1 = in[source + 1];
        float value2 = in[source + 2];
        float value3 = in[source + 3];
        float value4 = in[source + 4];
        float value5 = in[source + 5];
        float value6 = in[source + 6];
        out[target] = value0;
        out[target + 7 * PANEL] = value7;
        out[target + PANEL] = value1;
        out[target + 2 * PANEL] = value2;
        out[target + 3 * PANEL] = value3;
        out[target + 4 * PANEL] = value4;
        out[target + 5 * PANEL] = value5;
        out[target + 6 * PANEL] = value6;
      }
    }
  }

  @Override
  public void partialDots(float[] x, int xFrom, float[] y, int yFrom, int count, float[] sums) {
    for (int lane = 0; lane < MOST_LANES; lane += LANES) {
      FloatVector sum = FloatVector.zero(SPECIES);
      for (int i = lane; i < count; i += MOST_LANES) {
        sum = multiplyAdd(load(x, xFrom + i), load(y, yFrom + i), sum);
      }
      sum.intoArray(sums, lane);
    }
  }

  @Override
  public void addMultiple(float factor, float[] in, int from, float[] out, int to, int count) {
    for (int i = 0; i < count; i += LANES) {
      multiplyAdd(load(in, from + i), splat(factor), load(out, to + i)).intoArray(out, to + i);
    }
  }

  @Override
  public void setMultiple(float factor, float[] in, int from, float[] out, int to, int count) {
    for (int i = 0; i < count; i += LANES) {
      load(in, from + i).mul(splat(factor)).intoArray(out, to + i);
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
  public void adam(
      float[] parameters,
      float[] gradient,
      float[] firstMoments,
      float[] secondMoments,
      float stepSize,
      float rootScale) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector smallest = splat(Adam.SMALLEST_MOMENT);
    for (int i = 0; i < parameters.length; i += LANES) {
      FloatVector g = load(gradient, i);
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

  private static FloatVector load(float[] array, int index) {
    return FloatVector.fromArray(SPECIES, array, index);
  }

  private static FloatVector splat(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }
}
