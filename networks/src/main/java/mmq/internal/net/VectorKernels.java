package mmq.internal.net;

import java.lang.constant.ConstantDescs;
import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. Get them from {@link VectorModule}.
 *
 * <p>Vectors stay in registers only as local variables of one compiled method. So the tiles are
 * written out in full, and helpers are small enough that the JIT compiler always inlines them.
 */
final class VectorKernels implements Kernels {
  private static final VectorSpecies<Float> SPECIES = species();
  private static final int LANES = SPECIES.length();
  private static final int PANEL = 2 * LANES;

  private static VectorSpecies<Float> species() {
    Integer asked;
    try {
      asked =
          MethodHandles.classData(
              MethodHandles.lookup(), ConstantDescs.DEFAULT_NAME, Integer.class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("a class cannot read its own data", e);
    }
    int preferred = Integer.highestOneBit(FloatVector.SPECIES_PREFERRED.vectorBitSize());
    int bits = asked != null ? asked : Math.min(preferred, MOST_LANES * Float.SIZE);
    return VectorSpecies.of(float.class, VectorShape.forBitSize(bits));
  }

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void rowsTimesPanel(
      Batch in, int from, int depth, float[] panel, int panelFrom, Batch out, int to, float floor) {
    float[] values = in.data;
    int row1 = from + in.stride;
    int row2 = row1 + in.stride;
    int row3 = row2 + in.stride;
    int row4 = row3 + in.stride;
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector left0 = zero, left1 = zero, left2 = zero, left3 = zero, left4 = zero;
    FloatVector right0 = zero, right1 = zero, right2 = zero, right3 = zero, right4 = zero;
    for (int k = 0; k < depth; k++) {
      int p = panelFrom + k * PANEL;
      FloatVector left = load(panel, p);
      FloatVector right = load(panel, p + LANES);
      FloatVector x = splat(values[from + k]);
      left0 = x.fma(left, left0);
      right0 = x.fma(right, right0);
      x = splat(values[row1 + k]);
      left1 = x.fma(left, left1);
      right1 = x.fma(right, right1);
      x = splat(values[row2 + k]);
      left2 = x.fma(left, left2);
      right2 = x.fma(right, right2);
      x = splat(values[row3 + k]);
      left3 = x.fma(left, left3);
      right3 = x.fma(right, right3);
      x = splat(values[row4 + k]);
      left4 = x.fma(left, left4);
      right4 = x.fma(right, right4);
    }
    FloatVector lowest = splat(floor);
    atLeast(left0, lowest).intoArray(out.data, to);
    atLeast(right0, lowest).intoArray(out.data, to + LANES);
    atLeast(left1, lowest).intoArray(out.data, to + out.stride);
    atLeast(right1, lowest).intoArray(out.data, to + out.stride + LANES);
    atLeast(left2, lowest).intoArray(out.data, to + 2 * out.stride);
    atLeast(right2, lowest).intoArray(out.data, to + 2 * out.stride + LANES);
    atLeast(left3, lowest).intoArray(out.data, to + 3 * out.stride);
    atLeast(right3, lowest).intoArray(out.data, to + 3 * out.stride + LANES);
    atLeast(left4, lowest).intoArray(out.data, to + 4 * out.stride);
    atLeast(right4, lowest).intoArray(out.data, to + 4 * out.stride + LANES);
  }

  @Override
  public void columnsTimesPanel(Batch in, int column, float[] panel, float[] out, int to) {
    float[] values = in.data;
    int stride = in.stride;
    int end = in.rows * PANEL;
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector left0 = zero, left1 = zero, left2 = zero, left3 = zero, left4 = zero;
    FloatVector right0 = zero, right1 = zero, right2 = zero, right3 = zero, right4 = zero;
    for (int p = 0, i = column; p < end; p += PANEL, i += stride) {
      FloatVector left = load(panel, p);
      FloatVector right = load(panel, p + LANES);
      FloatVector x = splat(values[i]);
      left0 = x.fma(left, left0);
      right0 = x.fma(right, right0);
      x = splat(values[i + 1]);
      left1 = x.fma(left, left1);
      right1 = x.fma(right, right1);
      x = splat(values[i + 2]);
      left2 = x.fma(left, left2);
      right2 = x.fma(right, right2);
      x = splat(values[i + 3]);
      left3 = x.fma(left, left3);
      right3 = x.fma(right, right3);
      x = splat(values[i + 4]);
      left4 = x.fma(left, left4);
      right4 = x.fma(right, right4);
    }
    left0.intoArray(out, to);
    right0.intoArray(out, to + LANES);
    left1.intoArray(out, to + PANEL);
    right1.intoArray(out, to + PANEL + LANES);
    left2.intoArray(out, to + 2 * PANEL);
    right2.intoArray(out, to + 2 * PANEL + LANES);
    left3.intoArray(out, to + 3 * PANEL);
    right3.intoArray(out, to + 3 * PANEL + LANES);
    left4.intoArray(out, to + 4 * PANEL);
    right4.intoArray(out, to + 4 * PANEL + LANES);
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
      for (int column = 0; column < PANEL; column++) {
        out[to + row + column * PANEL] = in[from + row * PANEL + column];
      }
    }
  }

  @Override
  public void partialDots(float[] x, int xFrom, float[] y, int yFrom, int count, float[] sums) {
    for (int lane = 0; lane < MOST_LANES; lane += LANES) {
      FloatVector sum = FloatVector.zero(SPECIES);
      for (int i = lane; i < count; i += MOST_LANES) {
        sum = load(x, xFrom + i).fma(load(y, yFrom + i), sum);
      }
      sum.intoArray(sums, lane);
    }
  }

  @Override
  public void addMultiple(float factor, float[] in, int from, float[] out, int to, int count) {
    for (int i = 0; i < count; i += LANES) {
      load(in, from + i).fma(splat(factor), load(out, to + i)).intoArray(out, to + i);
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
      m = g.fma(splat(Adam.FIRST_GAIN), m);
      v = g.mul(splat(Adam.SECOND_GAIN)).fma(g, v);
      m = m.blend(zero, m.abs().lt(smallest));
      v = v.blend(zero, v.lt(smallest));
      m.intoArray(firstMoments, i);
      v.intoArray(secondMoments, i);
      FloatVector divisor = v.sqrt().fma(splat(rootScale), splat(Adam.EPSILON));
      m.div(divisor).fma(splat(-stepSize), load(parameters, i)).intoArray(parameters, i);
    }
  }

  private static FloatVector load(float[] array, int index) {
    return FloatVector.fromArray(SPECIES, array, index);
  }

  private static FloatVector splat(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }

  /** Keeps a NaN, as max does, in far fewer instructions on x86. */
  private static FloatVector atLeast(FloatVector value, FloatVector lowest) {
    return value.blend(lowest, value.compare(VectorOperators.LT, lowest));
  }
}
