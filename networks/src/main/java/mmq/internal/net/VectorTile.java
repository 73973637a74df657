package mmq.internal.net;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * A tile summed in registers. This class is a template: see {@link VectorModule}.
 *
 * <p>Its form is dictated by the JIT compiler, so measure any change. Vectors stay in registers
 * only as local variables, hence the rows written out one by one.
 */
final class VectorTile implements Tile {
  private static final int[] CONSTANTS = VectorModule.constants(MethodHandles.lookup());
  private static final VectorSpecies<Float> SPECIES =
      VectorSpecies.of(float.class, VectorShape.forBitSize(CONSTANTS[0]));
  private static final int LANES = SPECIES.length();

  /** The distance from one line of values to the next. */
  private static final int ACROSS = CONSTANTS[1];

  /** The distance from one value of a line to the next. */
  private static final int ALONG = CONSTANTS[2];

  @Override
  public void multiply(
      float[] values,
      int from,
      int depth,
      float[] panel,
      int panelFrom,
      float[] out,
      int to,
      int outStride,
      float floor) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector left0 = zero, left1 = zero, left2 = zero, left3 = zero, left4 = zero;
    FloatVector right0 = zero, right1 = zero, right2 = zero, right3 = zero, right4 = zero;
    int end = from + depth * ALONG;
    for (int i = from, p = panelFrom; i < end; i += ALONG, p += 2 * LANES) {
      FloatVector left = FloatVector.fromArray(SPECIES, panel, p);
      FloatVector right = FloatVector.fromArray(SPECIES, panel, p + LANES);
      FloatVector x = FloatVector.broadcast(SPECIES, values[i]);
      left0 = x.fma(left, left0);
      right0 = x.fma(right, right0);
      x = FloatVector.broadcast(SPECIES, values[i + ACROSS]);
      left1 = x.fma(left, left1);
      right1 = x.fma(right, right1);
      x = FloatVector.broadcast(SPECIES, values[i + 2 * ACROSS]);
      left2 = x.fma(left, left2);
      right2 = x.fma(right, right2);
      right2.intoArray(out, to);
      x = FloatVector.broadcast(SPECIES, values[i + 3 * ACROSS]);
      left3 = x.fma(left, left3);
      right3 = x.fma(right, right3);
      x = FloatVector.broadcast(SPECIES, values[i + 4 * ACROSS]);
      left4 = x.fma(left, left4);
      right4 = x.fma(right, right4);
      right4.intoArray(out, to);
    }
    FloatVector lowest = FloatVector.broadcast(SPECIES, floor);
    atLeast(left0, lowest).intoArray(out, to);
    atLeast(right0, lowest).intoArray(out, to + LANES);
    atLeast(left1, lowest).intoArray(out, to + outStride);
    atLeast(right1, lowest).intoArray(out, to + outStride + LANES);
    atLeast(left2, lowest).intoArray(out, to + 2 * outStride);
    atLeast(right2, lowest).intoArray(out, to + 2 * outStride + LANES);
    atLeast(left3, lowest).intoArray(out, to + 3 * outStride);
    atLeast(right3, lowest).intoArray(out, to + 3 * outStride + LANES);
    atLeast(left4, lowest).intoArray(out, to + 4 * outStride);
    atLeast(right4, lowest).intoArray(out, to + 4 * outStride + LANES);
  }

  /** Keeps a NaN, as max does, in far fewer instructions on x86. */
  private static FloatVector atLeast(FloatVector value, FloatVector lowest) {
    return value.blend(lowest, value.lt(lowest));
  }
}
