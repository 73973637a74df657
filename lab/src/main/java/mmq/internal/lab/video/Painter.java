package mmq.internal.lab.video;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import mmq.v1.Frame;
import mmq.v1.Recording;
import mmq.v1.Shape;
import mmq.v1.Stage;

/** Paints a recorded episode as the report's player shows it. */
final class Painter {
  private static final int LONG_SIDE = 640;
  private static final int FLOOR = 0xf5f6f8;
  private static final int UNKNOWN = 0x5f6b7a;
  private static final int[] SEATS = {0xd6336c, 0xf59f00, 0x7048e8, 0x0ca678, 0x1c7ed6, 0xa0522d};
  private static final int[] SHADES = {0xf3faec, 0xccebc5, 0x7bccc4, 0x2f90c0, 0x08518f};
  private static final Map<String, Integer> ROLES =
      Map.of(
          "target", 0x212529,
          "zone", 0x4dabf7,
          "obstacle", 0x868e96,
          "prey", 0x37b24d,
          "body", 0x748094,
          "ground", 0xced4da);
  private static final Set<String> MOVERS = Set.of("seat", "prey");

  private final List<Frame> frames;
  private final Image backdrop;
  private final double scale;
  private final double middleX;
  private final double middleY;

  /** Shows the stage, widened where a seat or the prey leaves it: most tasks have no walls. */
  private Painter(Stage stage, List<Frame> frames) {
    this.frames = frames;
    double left = stage.getMinX();
    double right = stage.getMaxX();
    double bottom = stage.getMinY();
    double top = stage.getMaxY();
    double longest = Math.max(right - left, top - bottom);
    backdrop = new Image(side((right - left) / longest), side((top - bottom) / longest), FLOOR);
    for (Frame frame : frames) {
      for (Shape shape : frame.getShapesList()) {
        if (MOVERS.contains(shape.getRole())) {
          left = Math.min(left, shape.getX1() - shape.getRadius());
          right = Math.max(right, shape.getX1() + shape.getRadius());
          bottom = Math.min(bottom, shape.getY1() - shape.getRadius());
          top = Math.max(top, shape.getY1() + shape.getRadius());
        }
      }
    }
    scale = Math.min(backdrop.width / (right - left), backdrop.height / (top - bottom));
    middleX = (left + right) / 2;
    middleY = (bottom + top) / 2;
    stage.getBackdropList().forEach(shape -> paint(backdrop, shape));
  }

  /** The frames of each episode that shows anything. */
  static List<List<Supplier<Image>>> episodes(Recording recording) {
    return recording.getEpisodesList().stream()
        .filter(episode -> episode.getFramesList().stream().anyMatch(f -> f.getShapesCount() > 0))
        .map(episode -> new Painter(recording.getStage(), episode.getFramesList()).all())
        .toList();
  }

  private List<Supplier<Image>> all() {
    return IntStream.range(0, frames.size())
        .<Supplier<Image>>mapToObj(step -> () -> frame(step))
        .toList();
  }

  private Image frame(int step) {
    Image image = backdrop.sized(backdrop.width, backdrop.height);
    for (int past = 0; past < step; past++) {
      paintTrails(image, frames.get(past), frames.get(past + 1));
    }
    frames.get(step).getShapesList().forEach(shape -> paint(image, shape));
    return image;
  }

  private void paintTrails(Image image, Frame before, Frame after) {
    for (int i = 0; i < Math.min(before.getShapesCount(), after.getShapesCount()); i++) {
      Shape from = before.getShapes(i);
      Shape to = after.getShapes(i);
      if (leavesTrail(from) && leavesTrail(to)) {
        image.capsule(
            x(from.getX1()), y(from.getY1()), x(to.getX1()), y(to.getY1()), 1.2, colour(to), 0.7);
      }
    }
  }

  private void paint(Image image, Shape shape) {
    image.capsule(
        x(shape.getX1()),
        y(shape.getY1()),
        x(shape.getX2()),
        y(shape.getY2()),
        scale * shape.getRadius(),
        colour(shape),
        shape.getRole().equals("zone") ? 0.22 : 1);
  }

  private double x(double x) {
    return backdrop.width / 2.0 + scale * (x - middleX);
  }

  private double y(double y) {
    return backdrop.height / 2.0 - scale * (y - middleY);
  }

  private static boolean leavesTrail(Shape shape) {
    return MOVERS.contains(shape.getRole())
        && shape.getX1() == shape.getX2()
        && shape.getY1() == shape.getY2();
  }

  /** H.264 codes blocks of 16 pixels. */
  private static int side(double share) {
    return 16 * (int) Math.max(1, Math.round(LONG_SIDE * share / 16));
  }

  private static int colour(Shape shape) {
    if (shape.getRole().equals("seat")) {
      return SEATS[Math.floorMod((int) shape.getValue(), SEATS.length)];
    } else if (shape.getRole().equals("shade")) {
      double level = Math.max(0, Math.min(1, shape.getValue())) * (SHADES.length - 1);
      int below = Math.min((int) level, SHADES.length - 2);
      return Image.mix(SHADES[below], SHADES[below + 1], level - below);
    }
    return ROLES.getOrDefault(shape.getRole(), UNKNOWN);
  }
}
