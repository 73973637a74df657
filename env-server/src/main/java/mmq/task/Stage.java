package mmq.task;

import java.util.List;

/** The rectangle that playback shows, with y pointing up, and what lies under every frame. */
public record Stage(double minX, double minY, double maxX, double maxY, List<Shape> backdrop) {
  public Stage {
    backdrop = List.copyOf(backdrop);
  }
}
