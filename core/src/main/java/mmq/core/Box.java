package mmq.core;

import java.util.Arrays;

/** An immutable space of vectors, with bounds for each value. A bound may be infinite. */
public final class Box {
  private final float[] low;
  private final float[] high;

  private Box(float[] low, float[] high) {
    if (low.length != high.length || low.length == 0) {
      throw new IllegalArgumentException(
          "a box needs as many upper as lower bounds, and at least one of each");
    }
    for (int i = 0; i < low.length; i++) {
      if (!(low[i] <= high[i])) {
        throw new IllegalArgumentException(
            "value " + i + " of a box has bounds " + low[i] + " to " + high[i]);
      }
    }
    this.low = low;
    this.high = high;
  }

  public static Box of(float[] low, float[] high) {
    return new Box(low.clone(), high.clone());
  }

  /** A box with the same bounds for every value. */
  public static Box of(int size, float low, float high) {
    float[] lows = new float[size];
    float[] highs = new float[size];
    Arrays.fill(lows, low);
    Arrays.fill(highs, high);
    return new Box(lows, highs);
  }

  public static Box unbounded(int size) {
    return of(size, Float.NEGATIVE_INFINITY, Float.POSITIVE_INFINITY);
  }

  public int size() {
    return low.length;
  }

  public float low(int index) {
    return low[index];
  }

  public float high(int index) {
    return high[index];
  }

  /** The nearest value within the bounds at {@code index}. NaN stays NaN. */
  public float clip(int index, float value) {
    return value < low[index] ? low[index] : value > high[index] ? high[index] : value;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Box box && Arrays.equals(low, box.low) && Arrays.equals(high, box.high);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(low) + Arrays.hashCode(high);
  }

  @Override
  public String toString() {
    return "Box" + Arrays.toString(low) + ".." + Arrays.toString(high);
  }
}
