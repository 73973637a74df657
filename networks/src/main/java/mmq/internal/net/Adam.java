package mmq.internal.net;

/**
 * Adam's constants, as PyTorch has them. With its moments m and v brought up to date, a parameter
 * falls by {@code stepSize * m / (sqrt(v) * rootScale + EPSILON)}.
 */
final class Adam {
  private static final double BETA1 = 0.9;
  private static final double BETA2 = 0.999;

  static final float FIRST_DECAY = (float) BETA1;
  static final float FIRST_GAIN = (float) (1 - BETA1);
  static final float SECOND_DECAY = (float) BETA2;
  static final float SECOND_GAIN = (float) (1 - BETA2);
  static final float EPSILON = 1e-8f;

  /**
   * Smaller moments become zero. Those of a dead unit would decay into denormal numbers, which many
   * processors handle slowly; long before that they are lost beside {@link #EPSILON}.
   */
  static final float SMALLEST_MOMENT = 1e-30f;

  private Adam() {}

  /** The learning rate with the first moment's bias corrected; steps count from 1. */
  static float stepSize(float learningRate, long step) {
    return (float) (learningRate / (1 - power(BETA1, step)));
  }

  /** What corrects the bias in the root of the second moment. */
  static float rootScale(long step) {
    return (float) (1 / Math.sqrt(1 - power(BETA2, step)));
  }

  /** As repeatable as StrictMath.pow, which allocates on Java 17. */
  private static double power(double base, long exponent) {
    double result = 1;
    double square = base;
    for (long bits = exponent; bits > 0; bits >>= 1) {
      if ((bits & 1) == 1) {
        result *= square;
      }
      square *= square;
    }
    return result;
  }
}
