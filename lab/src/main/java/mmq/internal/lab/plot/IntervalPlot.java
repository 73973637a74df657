package mmq.internal.lab.plot;

import java.util.List;
import java.util.OptionalDouble;

/**
 * Named values with their intervals, one under another.
 *
 * @param mark a value to draw a line at
 */
public record IntervalPlot(String title, Axis x, OptionalDouble mark, List<Bar> bars) {
  private static final double TOP = 28;
  private static final double RIGHT = Svg.WIDTH - 22;
  private static final double WIDEST_BESIDE = 190;

  /** The ends are NaN if there is no interval. */
  public record Bar(String name, String colour, double value, double low, double high) {}

  public String toSvg() {
    double widest = bars.stream().mapToDouble(bar -> Svg.widthOf(bar.name())).max().orElse(0);
    // Long names go above their bars, where they have the whole width.
    boolean beside = widest <= WIDEST_BESIDE;
    double left = beside ? widest + 14 : 22;
    double row = beside ? 24 : 38;
    double bottom = TOP + row * bars.size();

    Svg svg = new Svg();
    svg.text(title, Svg.WIDTH / 2, 16, "middle", Svg.INK, Svg.WIDTH - 8);
    for (double tick : x.ticks()) {
      double at = x.place(tick, left, RIGHT);
      svg.line(at, TOP, at, bottom, Svg.GRID, 1);
    }
    if (mark.isPresent()) {
      double at = x.place(mark.getAsDouble(), left, RIGHT);
      svg.line(at, TOP, at, bottom, Svg.FAINT, 1);
    }
    for (int i = 0; i < bars.size(); i++) {
      Bar bar = bars.get(i);
      double y = TOP + row * (i + 1) - 12;
      if (beside) {
        svg.text(bar.name(), left - 10, y + 4, "end", Svg.INK, WIDEST_BESIDE);
      } else {
        svg.text(bar.name(), left, y - 12, "start", Svg.INK, RIGHT - left);
      }
      if (!Double.isNaN(bar.low())) {
        svg.add("<g opacity='0.35'>");
        svg.line(
            x.place(bar.low(), left, RIGHT),
            y,
            x.place(bar.high(), left, RIGHT),
            y,
            bar.colour(),
            12);
        svg.add("</g>");
      }
      double at = x.place(bar.value(), left, RIGHT);
      svg.line(at, y - 8, at, y + 8, bar.colour(), 2.5);
    }
    return svg.finish(title, x.drawAcross(svg, left, RIGHT, bottom));
  }
}
