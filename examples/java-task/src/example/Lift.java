package example;

import java.util.List;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import mmq.task.Start;
import mmq.task.Task;
import mmq.task.World;

/** Two agents each hold one end of a table. They are paid for its height while it is level. */
public final class Lift implements Task {
  private static final Option<Double> MAX_TILT =
      Option.real("max-tilt", 0.4, 0, 2, "The largest difference in height that counts as level.");

  @Override
  public String name() {
    return "lift-v1";
  }

  @Override
  public String summary() {
    return "Lift a table together without tilting it.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(MAX_TILT, EPISODE_LENGTH);
  }

  @Override
  public Scenario configure(Options options) {
    return new Scenario() {
      @Override
      public List<Spaces> seats() {
        Spaces each = new Spaces(Box.of(2, -1, 1), Box.of(1, -1, 1));
        return List.of(each, each);
      }

      @Override
      public int episodeLength() {
        return options.get(EPISODE_LENGTH);
      }

      @Override
      public World newWorld() {
        return new Table(options.get(MAX_TILT));
      }

      @Override
      public boolean stepsQuickly() {
        return true;
      }
    };
  }

  private static final class Table implements World {
    private final double maxTilt;
    private double[] heights = new double[2];

    Table(double maxTilt) {
      this.maxTilt = maxTilt;
    }

    @Override
    public void reset(Rng rng) {
      heights[0] = rng.uniform(-0.5, 0);
      heights[1] = rng.uniform(-0.5, 0);
    }

    @Override
    public void place(Start start) {
      heights = start.vector("heights", 2);
    }

    @Override
    public double step(double[][] actions, Rng rng) {
      for (int seat = 0; seat < 2; seat++) {
        heights[seat] = Math.max(-1, Math.min(1, heights[seat] + 0.1 * actions[seat][0]));
      }
      boolean level = Math.abs(heights[0] - heights[1]) <= maxTilt;
      return level ? (heights[0] + heights[1]) / 2 : -1;
    }

    @Override
    public void observe(int seat, double[] observation) {
      observation[0] = heights[seat];
      observation[1] = heights[1 - seat];
    }

    @Override
    public List<Shape> draw() {
      return List.of(
          new Shape(Role.BODY, 0, -0.7, heights[0], 0.7, heights[1], 0.03),
          Shape.disc(Role.SEAT, 0, -0.7, heights[0], 0.08),
          Shape.disc(Role.SEAT, 1, 0.7, heights[1], 0.08));
    }
  }
}
