package mmq.internal.lab.plot;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Lines with bands, and their legend. */
public record LinePlot(String title, Axis x, Axis y, List<Line> lines) {
  private static final double LEFT = 60;
  private static final double RIGHT = Svg.WIDTH - 22;
  private static final double TOP = 28;
  private static final double BOTTOM = 250;
  private static final double LEGEND_ROW = 18;
  private static final double KEY = 21;

  /**
   * A point of a line, and the ends of its band there.
   *
   * @param low NaN where there is no band
   * @param solid false to reach this point by a dashed line
   */
  public record Point(double x, double y, double low, double high, boolean solid) {}

  public record Line(String name, String colour, List<Point> points) {}

  public String toSvg() {
    Svg svg = new Svg();
    svg.text(title, Svg.WIDTH / 2, 16, "middle", Svg.INK, Svg.WIDTH - 8);
    for (double tick : y.ticks()) {
      double at = y.place(tick, BOTTOM, TOP);
      svg.line(LEFT, at, RIGHT, at, Svg.GRID, 1);
      svg.text(y.label(tick), LEFT - 6, at + 4, "end", Svg.FAINT, LEFT - 22);
    }
    svg.add("<g transform='translate(13,%s) rotate(-90)'>", (TOP + BOTTOM) / 2);
    svg.text(y.name(), 0, 0, "middle", Svg.INK, BOTTOM - TOP);
    svg.add("</g>");
    double below = x.drawAcross(svg, LEFT, RIGHT, BOTTOM);

    svg.add(
        "<clipPath id='plot'><rect y='%s' width='%s' height='%s'/></clipPath>",
        TOP - 1, Svg.WIDTH, BOTTOM - TOP + 2);
    svg.add("<g clip-path='url(#plot)' fill='none' stroke-width='2' stroke-linejoin='round'>");
    lines.forEach(line -> drawBand(svg, line));
    for (int i = lines.size() - 1; i >= 0; i--) {
      drawLine(svg, lines.get(i));
    }
    svg.add("</g>");
    return svg.finish(title, drawLegend(svg, below));
  }

  private void drawBand(Svg svg, Line line) {
    for (List<Point> part : stretches(line, point -> !Double.isNaN(point.low()))) {
      List<Point> back = new ArrayList<>();
      part.forEach(point -> back.add(0, point));
      svg.add(
          "<polygon points='%s %s' fill='%s' fill-opacity='0.15'/>",
          coordinates(part, Point::high), coordinates(back, Point::low), line.colour());
    }
  }

  private void drawLine(Svg svg, Line line) {
    List<Point> points = line.points();
    if (points.size() == 1) {
      svg.add(
          "<circle transform='translate(%s)' r='3' fill='%s'/>",
          coordinates(points, Point::y), line.colour());
    }
    if (!points.stream().allMatch(Point::solid)) {
      svg.add(
          "<polyline points='%s' stroke='%s' stroke-dasharray='4 4'/>",
          coordinates(points, Point::y), line.colour());
    }
    for (List<Point> part : stretches(line, Point::solid)) {
      svg.add("<polyline points='%s' stroke='%s'/>", coordinates(part, Point::y), line.colour());
    }
  }

  /** Gives the height of the whole plot. */
  private double drawLegend(Svg svg, double top) {
    double left = LEFT;
    double baseline = top + 14;
    for (Line line : lines) {
      double length = KEY + Svg.widthOf(line.name());
      if (left > LEFT && left + length > Svg.WIDTH) {
        left = LEFT;
        baseline += LEGEND_ROW;
      }
      svg.line(left, baseline - 4, left + 16, baseline - 4, line.colour(), 4);
      svg.text(line.name(), left + KEY, baseline, "start", Svg.INK, Svg.WIDTH - left - KEY);
      left += length + 12;
    }
    return baseline + 8;
  }

  private String coordinates(List<Point> points, ToDoubleFunction<Point> height) {
    return points.stream()
        .map(
            point ->
                Svg.number(x.place(point.x(), LEFT, RIGHT))
                    + ","
                    + Svg.number(y.place(height.applyAsDouble(point), BOTTOM, TOP)))
        .collect(Collectors.joining(" "));
  }

  private static List<List<Point>> stretches(Line line, Predicate<Point> belongs) {
    List<List<Point>> stretches = new ArrayList<>();
    boolean open = false;
    for (Point point : line.points()) {
      if (belongs.test(point) && !open) {
        stretches.add(new ArrayList<>());
      }
      open = belongs.test(point);
      if (open) {
        stretches.get(stretches.size() - 1).add(point);
      }
    }
    return stretches;
  }
}
