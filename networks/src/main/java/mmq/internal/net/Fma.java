package mmq.internal.net;

import jdk.incubator.vector.FloatVector;

/** Multiplies and adds, in one instruction wherever the processor is sure to have it. */
final class Fma {
  /**
   * Before AVX2, and in some emulators, an x86 processor may lack the instruction. Java would then
   * compute each value with BigDecimal, and a run would never end.
   */
  private static final boolean FUSED =
      !VectorModule.X86 || FloatVector.SPECIES_PREFERRED.vectorBitSize() >= 256;

  private Fma() {}

  static FloatVector multiplyAdd(FloatVector x, FloatVector y, FloatVector sum) {
    return FUSED ? x.fma(y, sum) : x.mul(y).add(sum);
  }
}
