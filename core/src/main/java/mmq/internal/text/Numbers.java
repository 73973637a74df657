package mmq.internal.text;

import java.math.BigDecimal;
import java.util.Optional;
import java.util.regex.Pattern;

/** Numbers as people type them, and one canonical way to write them back. */
public final class Numbers {
  /** Bounds the cost of parsing what may come from the network. */
  private static final int MAX_LENGTH = 400;

  /**
   * One point or comma before three digits marks thousands in some countries, and not in others.
   */
  private static final Pattern TWO_READINGS = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}[kKM]?");

  /** Marks that can only be between thousands: spaces, apostrophes, or several points or commas. */
  private static final Pattern THOUSANDS =
      Pattern.compile(
          "[+-]?[1-9]\\d{0,2}((,\\d{3}){2,}|(\\.\\d{3}){2,}|([ '\u00a0\u2009\u202f\u2019]\\d{3})+)");

  private static final Pattern PLAIN =
      Pattern.compile("[+-]?(?=\\.?\\d)(0|[1-9][\\d_]*+)?(\\.\\d++)?([eE][+-]?\\d{1,3}|[kKM])?");

  private Numbers() {}

  /** A text that has two readings. The message gives both, and follows the setting's name. */
  public static final class Ambiguous extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private Ambiguous(String text, BigDecimal small, BigDecimal large) {
      super(
          "%s could mean %s or %s; write the one that you mean"
              .formatted(Names.quote(text), plain(small), plain(large)));
    }
  }

  /** Parses a whole number, or throws {@link IllegalArgumentException}. */
  public static long whole(String text, long min, long max) {
    String typed = text.replace('\u2212', '-');
    if (TWO_READINGS.matcher(typed).matches()) {
      BigDecimal small = decimal(typed.replace(',', '.'));
      BigDecimal large = small.movePointRight(3);
      if (isWithin(large, min, max)) {
        throw new Ambiguous(text, small, large);
      }
    }
    BigDecimal value = decimal(text);
    if (!isWithin(value, min, max)) {
      throw new IllegalArgumentException("out of range");
    }
    try {
      return value.longValueExact();
    } catch (ArithmeticException e) {
      throw new IllegalArgumentException("not a whole number", e);
    }
  }

  /** Parses a finite number, or throws {@link IllegalArgumentException}. */
  public static double real(String text, double min, double max) {
    // A point is always the decimal one here: that is how such values are stored.
    if (text.contains(",") && TWO_READINGS.matcher(text).matches()) {
      BigDecimal small = decimal(text.replace(',', '.'));
      throw new Ambiguous(text, small, small.movePointRight(3));
    }
    double value = decimal(text).doubleValue();
    if (!Double.isFinite(value) || value < min || value > max) {
      throw new IllegalArgumentException("out of range");
    }
    return value;
  }

  /**
   * The JSON of a value that looks like a number, where nothing says that it must be one. A point
   * or an exponent makes it a fraction, as in Python, unless it ends in k or M.
   *
   * @throws Ambiguous where zeros at the end suggest thousands; 1.125 and 400,300 do not
   */
  public static Optional<String> undeclared(String text) {
    if (text.length() > MAX_LENGTH) {
      return Optional.empty();
    } else if (TWO_READINGS.matcher(text).matches() && text.matches(".*(\\...0|,000)[kKM]?")) {
      BigDecimal small = decimal(text.replace(',', '.'));
      throw new Ambiguous(text, small, small.movePointRight(3));
    } else if (THOUSANDS.matcher(text).matches() && text.endsWith("000")) {
      return Optional.of(plain(decimal(text)));
    } else if (!PLAIN.matcher(text).matches()) {
      return Optional.empty();
    }
    BigDecimal value = decimal(text);
    if (text.matches("[^.eE]*|.*[kKM]")) {
      return Optional.of(plain(value));
    }
    double real = value.doubleValue();
    if (!Double.isFinite(real)) {
      return Optional.empty();
    }
    String digits = text(real);
    return Optional.of(
        digits.length() > 24 ? Double.toString(real) : digits + (digits.contains(".") ? "" : ".0"));
  }

  /** Plain decimal digits that read back as exactly {@code value}, in every locale. */
  public static String text(double value) {
    return Double.isFinite(value) ? plain(BigDecimal.valueOf(value)) : Double.toString(value);
  }

  private static String plain(BigDecimal value) {
    return value.stripTrailingZeros().toPlainString();
  }

  private static boolean isWithin(BigDecimal value, long min, long max) {
    return value.compareTo(BigDecimal.valueOf(min)) >= 0
        && value.compareTo(BigDecimal.valueOf(max)) <= 0;
  }

  private static BigDecimal decimal(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new IllegalArgumentException("too long");
    }
    String digits = text.replace("_", "").replace('\u2212', '-');
    if (THOUSANDS.matcher(digits).matches()) {
      return new BigDecimal(digits.replaceAll("[^-\\d]", ""));
    }
    // Not m, which may be minutes or thousandths.
    return new BigDecimal(digits.replaceFirst("[kK]\\z", "e3").replaceFirst("M\\z", "e6"));
  }
}
