package mmq.internal.lab.plot;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;

/** A quantity's name, and the range of it that a plot shows. */
public record Axis(String name, double low, double high) {
  private static final int MOST_TICKS = 7;

  /** Shows {@code low} to {@code high}, with a margin. */
  public static Axis around(String name, double low, double high) {
    double room = high > low ? 0.06 * (high - low) : Math.max(1, 0.06 * Math.abs(low));
    return new Axis(name, low - room, high + room);
  }

  /** Where {@code value} lies, if the range runs from one coordinate to another. */
  double place(double value, double from, double to) {
    return from + (to - from) * (value - low) / (high - low);
  }

  /** Multiples of 1, 2 or 5 times a power of ten. */
  List<Double> ticks() {
    double least = (high - low) / (MOST_TICKS - 1);
    double power = Math.pow(10, Math.floor(Math.log10(least)));
    double share = least / power;
    double step = power * (share <= 1 ? 1 : share <= 2 ? 2 : share <= 5 ? 5 : 10);
    double first = Math.ceil(low / step);
    List<Double> ticks = new ArrayList<>();
    for (int i = 0; i < MOST_TICKS && (first + i) * step <= high + 1e-9 * step; i++) {
      ticks.add((first + i) * step);
    }
    return ticks;
  }

  String label(double tick) {
    double largest = Math.max(-low, high);
    int digits = tick == 0 || largest < 1e4 ? 0 : largest < 1e6 ? 3 : 6;
    BigDecimal value = new BigDecimal(tick, new MathContext(9)).movePointLeft(digits);
    return value.stripTrailingZeros().toPlainString().replace('-', '−')
        + (digits == 0 ? "" : digits == 3 ? "k" : "M");
  }

  /** Draws this axis along the bottom of a plot, and gives the lowest coordinate that it takes. */
  double drawAcross(Svg svg, double left, double right, double bottom) {
    svg.line(left, bottom, right, bottom, Svg.FAINT, 1);
    for (double tick : ticks()) {
      double x = place(tick, left, right);
      svg.line(x, bottom, x, bottom + 4, Svg.FAINT, 1);
      svg.text(label(tick), x, bottom + 17, "middle", Svg.FAINT, 44);
    }
    svg.text(name, (left + right) / 2, bottom + 34, "middle", Svg.INK, right - left);
    return bottom + 40;
  }
}
