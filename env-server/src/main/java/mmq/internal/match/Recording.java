package mmq.internal.match;

import java.util.List;
import mmq.task.Shape;
import mmq.task.Stage;

/** The first episodes of the evaluation at {@code step}, each as its frames. */
public record Recording(long step, Stage stage, List<List<Frame>> episodes) implements News {
  /** One state, and the reward for the step that led to it. */
  public record Frame(List<Shape> shapes, double reward) {}
}
