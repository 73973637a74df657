package mmq.internal.tasks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Stage;
import mmq.task.Task;
import mmq.task.World;

/**
 * Writes the pictures of docs/tasks.md from the tasks' own drawing. CONTRIBUTING.md has the
 * command.
 */
public final class TaskPictures {
  private static final int HEIGHT = 180;
  private static final int STEPS = 6;
  private static final long SEED = 3;
  private static final List<String> SEAT_COLOURS =
      List.of("#d6336c", "#f59f00", "#7048e8", "#0ca678", "#1c7ed6", "#a0522d");

  private TaskPictures() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createDirectories(Path.of(args[0]));
    for (Task task : TaskCatalog.installed().all()) {
      Files.writeString(folder.resolve(task.name() + ".svg"), picture(task));
    }
  }

  private static String picture(Task task) {
    // A still prey keeps the picture the same when the prey is trained again.
    boolean hasPrey = task.options().stream().anyMatch(option -> option.name().equals("prey"));
    Map<String, String> options = hasPrey ? Map.of("prey", "still") : Map.of();
    try (Scenario scenario = task.configure(TaskCatalog.options(task, options));
        World world = scenario.newWorld()) {
      Rng rng = Rng.of(SEED);
      world.reset(rng);
      for (int step = 0; step < STEPS && !world.terminated(); step++) {
        double[][] actions = new double[scenario.seats().size()][];
        Arrays.setAll(actions, seat -> random(scenario, seat, rng));
        world.step(actions, rng);
      }
      return svg(scenario.stage(), world.draw());
    }
  }

  private static double[] random(Scenario scenario, int seat, Rng rng) {
    if (!scenario.choices(seat).isEmpty()) {
      return scenario.choices(seat).stream().mapToDouble(rng::nextInt).toArray();
    }
    Box space = scenario.seats().get(seat).action();
    double[] action = new double[space.size()];
    Arrays.setAll(action, i -> rng.uniform(space.low(i), space.high(i)));
    return action;
  }

  private static String svg(Stage stage, List<Shape> frame) {
    double scale = HEIGHT / (stage.maxY() - stage.minY());
    long width = Math.round(scale * (stage.maxX() - stage.minX()));
    String size = "width=\"" + width + "\" height=\"" + HEIGHT + "\"";
    StringBuilder svg =
        new StringBuilder("<svg xmlns=\"http://www.w3.org/2000/svg\" " + size)
            .append(" viewBox=\"0 0 " + width + " " + HEIGHT + "\" stroke-linecap=\"round\">\n")
            .append("<rect " + size + " fill=\"#f5f6f8\"/>\n");
    Stream.concat(stage.backdrop().stream(), frame.stream())
        .forEach(shape -> svg.append(element(shape, stage, scale)).append('\n'));
    return svg + "</svg>\n";
  }

  private static String element(Shape shape, Stage stage, double scale) {
    double x1 = scale * (shape.x1() - stage.minX());
    double y1 = scale * (stage.maxY() - shape.y1());
    double x2 = scale * (shape.x2() - stage.minX());
    double y2 = scale * (stage.maxY() - shape.y2());
    double radius = scale * shape.radius();
    if (x1 == x2 && y1 == y2) {
      return String.format(
          Locale.ROOT,
          "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"%s\"/>",
          x1,
          y1,
          radius,
          colour(shape));
    }
    return String.format(
        Locale.ROOT,
        "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke-width=\"%.1f\" stroke=\"%s\"/>",
        x1,
        y1,
        x2,
        y2,
        2 * radius,
        colour(shape));
  }

  /** Close to the colours of playback, so that the manual can name them. */
  private static String colour(Shape shape) {
    return switch (shape.role()) {
      case SEAT -> SEAT_COLOURS.get((int) shape.value() % SEAT_COLOURS.size());
      case TARGET -> "#212529";
      case ZONE -> "#d0e5f8";
      case OBSTACLE -> "#868e96";
      case PREY -> "#37b24d";
      case BODY -> "#748094";
      case GROUND -> "#ced4da";
      case SHADE ->
          "rgb(%d,%d,%d)"
              .formatted(
                  Math.round(243 - 235 * shape.value()),
                  Math.round(250 - 169 * shape.value()),
                  Math.round(236 - 93 * shape.value()));
    };
  }
}
