package mmq.internal.tasks.particle;

import java.util.ArrayList;
import java.util.List;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import mmq.task.Task;

/** Navigation in two legs: the team is paid most at A after it has collected cargo at B. */
public final class Sequential implements Task {
  private static final Option<Integer> LOADING_STEPS =
      Option.integer("loading-steps", 1, 1, 10_000, "Steps at B that it takes to load the cargo.");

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
    return Nuisances.after(
        TwoTargetWorld.TARGET_MIN,
        TwoTargetWorld.TARGET_MAX,
        EPISODE_LENGTH.withDefault(50),
        LOADING_STEPS);
  }

  @Override
  public Scenario configure(Options options) {
    return Nuisances.addTo(TargetWorld.scenario(options, () -> new Delivery(options)), options);
  }

  private static final class Delivery extends TwoTargetWorld {
    private final int loadingSteps;
    private int loaded;

    Delivery(Options options) {
      super(options);
      loadingSteps = options.get(LOADING_STEPS);
    }

    private boolean hasCargo() {
      return loaded == loadingSteps;
    }

    /** Unlike in the other navigation tasks, this is not summed over the agents. */
    @Override
    double reward() {
      if (agentsInside(b) == agents.length) {
        loaded = Math.min(loaded + 1, loadingSteps);
        return -6;
      }
      int insideA = agentsInside(a);
      if (insideA == agents.length) {
        return hasCargo() ? -0.5 : -3;
      }
      return insideA > 0 ? -6.5 : -6;
    }

    @Override
    public void reset(Rng rng) {
      super.reset(rng);
      loaded = 0;
    }

    @Override
    int observationSize() {
      return super.observationSize() + 1;
    }

    @Override
    public void observe(int seat, double[] observation) {
      super.observe(seat, observation);
      observation[observation.length - 1] = 0.5 * loaded / loadingSteps;
    }

    /** The cargo is a dark dot: on target B, then on the agents that carry it. */
    @Override
    public List<Shape> draw() {
      List<Shape> shapes = new ArrayList<>(super.draw());
      for (Particle holder : hasCargo() ? List.of(agents) : List.of(b)) {
        shapes.add(Shape.disc(Role.OBSTACLE, 0, holder.x, holder.y, 0.07));
      }
      return shapes;
    }
  }
}
