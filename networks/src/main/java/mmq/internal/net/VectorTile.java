package mmq.internal.net;

import static mmq.internal.net.Fma.multiplyAdd;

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
  private static final VectorSpecies<Float> SPECIES =
      VectorSpecies.of(
          float.class, VectorShape.forBitSize(VectorModule.bits(MethodHandles.lookup())));
  private static final int LANES = SPECIES.length();

  /** Changes no index, but tells the compiler that adding to one cannot overflow. */
  private static final int INDEX_MASK = Kernels.LONGEST_ARRAY - 1;

  @Override
  public void multiply(
      float[] terms,
      int from,
      int end,
      float[] matrix,
      int matrixFrom,
      float[] out,
      int to,
      int outStride,
      float floor) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector left0 = zero, left1 = zero, left2 = zero, left3 = zero, left4 = zero;
    FloatVector right0 = zero, right1 = zero, right2 = zero, right3 = zero, right4 = zero;
    // Each offset is read a term early, so that the loads which need it do not wait.
    int offset = Float.floatToRawIntBits(terms[from + ROWS]);
    for (int i = from; i < end; i += TERM) {
      int p = (matrixFrom + offset) & INDEX_MASK;
      offset = Float.floatToRawIntBits(terms[i + TERM + ROWS]);
      FloatVector left = FloatVector.fromArray(SPECIES, matrix, p);
      FloatVector right = FloatVector.fromArray(SPECIES, matrix, p + LANES);
      FloatVector x = FloatVector.broadcast(SPECIES, terms[i]);
      left0 = multiplyAdd(x, left, left0);
      right0 = multiplyAdd(x, right, right0);
      x = FloatVector.broadcast(SPECIES, terms[i + 1]);
      left1 = multiplyAdd(x, left, left1);
      right1 = multiplyAdd(x, right, right1);
      x = FloatVector.broadcast(SPECIES, terms[i + 2]);
      left2 = multiplyAdd(x, left, left2);
      right2 = multiplyAdd(x, right, right2);
      fence(right2, out, to);
      x = FloatVector.broadcast(SPECIES, terms[i + 3]);
      left3 = multiplyAdd(x, left, left3);
      right3 = multiplyAdd(x, right, right3);
      x = FloatVector.broadcast(SPECIES, terms[i + 4]);
      left4 = multiplyAdd(x, left, left4);
      right4 = multiplyAdd(x, right, right4);
    }
    // A blend keeps a NaN, as max does, in far fewer instructions. No helper here: this late in the
    // method the compiler may have stopped inlining, and would put the vectors on the heap.
    FloatVector lowest = FloatVector.broadcast(SPECIES, floor);
    left0.blend(lowest, left0.lt(lowest)).intoArray(out, to);
    right0.blend(lowest, right0.lt(lowest)).intoArray(out, to + LANES);
    left1.blend(lowest, left1.lt(lowest)).intoArray(out, to + outStride);
    right1.blend(lowest, right1.lt(lowest)).intoArray(out, to + outStride + LANES);
    left2.blend(lowest, left2.lt(lowest)).intoArray(out, to + 2 * outStride);
    right2.blend(lowest, right2.lt(lowest)).intoArray(out, to + 2 * outStride + LANES);
    left3.blend(lowest, left3.lt(lowest)).intoArray(out, to + 3 * outStride);
    right3.blend(lowest, right3.lt(lowest)).intoArray(out, to + 3 * outStride + LANES);
    left4.blend(lowest, left4.lt(lowest)).intoArray(out, to + 4 * outStride);
    right4.blend(lowest, right4.lt(lowest)).intoArray(out, to + 4 * outStride + LANES);
  }

  @Override
  public void multiplyNarrow(
      float[] terms,
      int from,
      int span,
      float[] matrix,
      int matrixFrom,
      float[] out,
      int to,
      int outStride) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector sum0 = zero, sum1 = zero, sum2 = zero, sum3 = zero, sum4 = zero;
    FloatVector sum5 = zero, sum6 = zero, sum7 = zero, sum8 = zero, sum9 = zero;
    for (int i = from; i < from + span; i += TERM) {
      int p = (matrixFrom + Float.floatToRawIntBits(terms[i + ROWS])) & INDEX_MASK;
      FloatVector x = FloatVector.fromArray(SPECIES, matrix, p);
      sum0 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i]), x, sum0);
      sum1 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + 1]), x, sum1);
      sum2 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + 2]), x, sum2);
      sum3 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + 3]), x, sum3);
      sum4 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + 4]), x, sum4);
      sum5 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + span]), x, sum5);
      sum6 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + span + 1]), x, sum6);
      sum7 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + span + 2]), x, sum7);
      sum8 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + span + 3]), x, sum8);
      sum9 = multiplyAdd(FloatVector.broadcast(SPECIES, terms[i + span + 4]), x, sum9);
    }
    sum0.intoArray(out, to);
    sum1.intoArray(out, to + outStride);
    sum2.intoArray(out, to + 2 * outStride);
    sum3.intoArray(out, to + 3 * outStride);
    sum4.intoArray(out, to + 4 * outStride);
    sum5.intoArray(out, to + 5 * outStride);
    sum6.intoArray(out, to + 6 * outStride);
    sum7.intoArray(out, to + 7 * outStride);
    sum8.intoArray(out, to + 8 * outStride);
    sum9.intoArray(out, to + 9 * outStride);
  }

  @Override
  public void multiplyInPlace(
      float[] factors,
      int from,
      int stride,
      int count,
      float[] panel,
      int panelFrom,
      float[] out,
      int to,
      int outStride) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector left0 = zero, left1 = zero, left2 = zero, left3 = zero;
    FloatVector right0 = zero, right1 = zero, right2 = zero, right3 = zero;
    for (int i = 0; i < count; i++) {
      int p = (panelFrom + i * 2 * LANES) & INDEX_MASK;
      FloatVector left = FloatVector.fromArray(SPECIES, panel, p);
      FloatVector right = FloatVector.fromArray(SPECIES, panel, p + LANES);
      FloatVector x = FloatVector.broadcast(SPECIES, factors[from + i]);
      left0 = multiplyAdd(x, left, left0);
      right0 = multiplyAdd(x, right, right0);
      x = FloatVector.broadcast(SPECIES, factors[from + stride + i]);
      left1 = multiplyAdd(x, left, left1);
      right1 = multiplyAdd(x, right, right1);
      x = FloatVector.broadcast(SPECIES, factors[from + 2 * stride + i]);
      left2 = multiplyAdd(x, left, left2);
      right2 = multiplyAdd(x, right, right2);
      x = FloatVector.broadcast(SPECIES, factors[from + 3 * stride + i]);
      left3 = multiplyAdd(x, left, left3);
      right3 = multiplyAdd(x, right, right3);
    }
    left0.intoArray(out, to);
    right0.intoArray(out, to + LANES);
    left1.intoArray(out, to + outStride);
    right1.intoArray(out, to + outStride + LANES);
    left2.intoArray(out, to + 2 * outStride);
    right2.intoArray(out, to + 2 * outStride + LANES);
    left3.intoArray(out, to + 3 * outStride);
    right3.intoArray(out, to + 3 * outStride + LANES);
  }

  /**
   * Stores a little of a sum where the result will overwrite it. The compiler would otherwise do
   * all of an iteration's loads first, run out of registers and keep a sum in memory; it cannot
   * move a load above a store. On AVX2 this takes the tile from 34 to over 80 GFLOP/s. Two aligned
   * floats never straddle a cache line, which a whole vector does at a cost of up to a fifth.
   */
  private static void fence(FloatVector sum, float[] out, int to) {
    if (VectorModule.X86) {
      ((FloatVector) sum.reinterpretShape(FloatVector.SPECIES_64, 0)).intoArray(out, (to + 1) & ~1);
    } else {
      sum.intoArray(out, to);
    }
  }
}
