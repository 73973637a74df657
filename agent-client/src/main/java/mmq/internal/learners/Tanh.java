package mmq.internal.learners;

/**
 * The hyperbolic tangent to a float's precision, from exactly specified arithmetic alone. {@code
 * Math.tanh} need not repeat, and {@code StrictMath.tanh} is a native call on Java 17.
 */
final class Tanh {
  /** Beyond this the nearest float to tanh is 1. */
  private static final float SATURATED = 10;

  private Tanh() {}

  static float of(float x) {
    if (Math.abs(x) > SATURATED) {
      return Math.copySign(1, x);
    }
    // A Padé fraction for tanh(x / 4), then tanh 2y = 2t / (1 + t²) twice, with one division in
    // all.
    double y = 0.25 * x;
    double square = y * y;
    double top = y * (135135 + square * (17325 + square * (378 + square)));
    double bottom = 135135 + square * (62370 + square * (3150 + square * 28));
    double halfTop = 2 * top * bottom;
    double halfBottom = top * top + bottom * bottom;
    return (float) (2 * halfTop * halfBottom / (halfTop * halfTop + halfBottom * halfBottom));
  }

  /** Replaces the first {@code count} values. */
  static void apply(float[] values, int count) {
    for (int i = 0; i < count; i++) {
      values[i] = of(values[i]);
    }
  }
}
