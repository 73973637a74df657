package mmq.internal.text;

import java.math.BigDecimal;

/** Numbers as people type them, and one canonical way to write them back. */
public final class Numbers {
  /** Bounds the cost of parsing what may come from the network. */
  private static final int MAX_LENGTH = 400;

  private Numbers() {}

  /** Parses a whole number, or throws {@link IllegalArgumentException}. */
  public static long whole(String text, long min, long max) {
    long value;
    try {
      value = decimal(text).longValueExact();
    } catch (ArithmeticException e) {
      throw new IllegalArgumentException("not a whole number", e);
    }
    if (value < min || value > max) {
      throw new IllegalArgumentException("out of range");
    }
    return value;
  }

  /** Parses a finite number, or throws {@link IllegalArgumentException}. */
  public static double real(String text, double min, double max) {
    double value = decimal(text).doubleValue();
    if (!Double.isFinite(value) || value < min || value > max) {
      throw new IllegalArgumentException("out of range");
    }
    return value;
  }

  /** Plain decimal digits that read back as exactly {@code value}, in every locale. */
  public static String text(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  private static BigDecimal decimal(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new IllegalArgumentException("too long");
    }
    return new BigDecimal(text.replace("_", "").replace('\u2212', '-'));
  }
}
