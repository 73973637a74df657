package mmq.internal.tasks.particle;

import java.util.ArrayList;
import java.util.List;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import mmq.task.Task;

/** Navigation in two legs: the team is paid most at A after it has collected cargo at B. */
public final class Sequential implements Task {
  @Override
  public String name() {
    return "sequential-v1";
  }

  @Override
  public String summary() {
    return "Collect cargo at one target together, then carry it to the other.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(
        TwoTargetWorld.TARGET_MIN, TwoTargetWorld.TARGET_MAX, EPISODE_LENGTH.withDefault(50));
  }

  @Override
  public Scenario configure(Options options) {
    return TargetWorld.scenario(options, () -> new Delivery(options));
  }

  private static final class Delivery extends TwoTargetWorld {
    private boolean cargo;

    Delivery(Options options) {
      super(options);
    }

    /** Unlike in the other navigation tasks, this is not summed over the agents. */
    @Override
    double reward() {
      if (agentsInside(b) == agents.length) {
        cargo = true;
        return -6;
      }
      int insideA = agentsInside(a);
      if (insideA == agents.length) {
        return cargo ? -0.5 : -3;
      }
      return insideA > 0 ? -6.5 : -6;
    }

    @Override
    public void reset(Rng rng) {
      super.reset(rng);
      cargo = false;
    }

    @Override
    int observationSize() {
      return super.observationSize() + 1;
    }

    @Override
    public void observe(int seat, double[] observation) {
      super.observe(seat, observation);
      observation[observation.length - 1] = cargo ? 0.5 : 0;
    }

    /** The cargo is a dark dot: on target B, then on the agents that carry it. */
    @Override
    public List<Shape> draw() {
      List<Shape> shapes = new ArrayList<>(super.draw());
      for (Particle holder : cargo ? List.of(agents) : List.of(b)) {
        shapes.add(Shape.disc(Role.OBSTACLE, 0, holder.x, holder.y, 0.07));
      }
      return shapes;
    }
  }
}
