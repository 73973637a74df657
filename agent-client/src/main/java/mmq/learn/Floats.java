package mmq.learn;

/** Arithmetic on floats, and on tables in flat arrays. */
public final class Floats {
  /** Beyond this the nearest float to tanh is 1. */
  private static final float SATURATED = 10;

  private Floats() {}

  /** Copies the rows of {@code source} into some columns of a wider table. */
  public static void put(
      float[] source, int width, int rows, float[] table, int tableWidth, int column) {
    for (int row = 0; row < rows; row++) {
      // Floats are a few values long, too short for System.arraycopy to pay.
      for (int i = 0; i < width; i++) {
        table[row * tableWidth + column + i] = source[row * width + i];
      }
    }
  }

  /** Sets two tables side by side. */
  public static void join(
      float[] left, int leftWidth, float[] right, int rightWidth, int rows, float[] joined) {
    put(left, leftWidth, rows, joined, leftWidth + rightWidth, 0);
    put(right, rightWidth, rows, joined, leftWidth + rightWidth, leftWidth);
  }

  /** value / scale, or 0 if the scale is 0. */
  public static float ratio(double value, double scale) {
    return scale == 0 ? 0 : (float) (value / scale);
  }

  public static double mean(float[] values) {
    double sum = 0;
    for (float value : values) {
      sum += value;
    }
    return sum / values.length;
  }

  public static double variance(float[] values) {
    double mean = mean(values);
    double sum = 0;
    for (float value : values) {
      sum += (value - mean) * (value - mean);
    }
    return sum / values.length;
  }

  public static float[] difference(float[] values, float[] baselines) {
    float[] gaps = new float[values.length];
    for (int i = 0; i < gaps.length; i++) {
      gaps[i] = values[i] - baselines[i];
    }
    return gaps;
  }

  /**
   * The hyperbolic tangent to a float's precision, from exactly specified arithmetic alone. {@code
   * Math.tanh} need not repeat, and {@code StrictMath.tanh} is a native call on Java 17.
   */
  public static float tanh(float x) {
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
  static void tanh(float[] values, int count) {
    for (int i = 0; i < count; i++) {
      values[i] = tanh(values[i]);
    }
  }
}
