package mmq.internal.tasks.particle;

import java.util.Collections;
import java.util.List;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Task;

/** The classic cooperative navigation, with as many targets as agents. */
public final class Spread implements Task {
  private static final Option<Integer> AGENTS =
      Option.integer("agents", 3, 2, TargetWorld.MAX_AGENTS, "The number of agents and targets.");

  @Override
  public String name() {
    return "spread-v1";
  }

  @Override
  public String summary() {
    return "Classic navigation: cover every target, without bumping into each other.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(AGENTS, EPISODE_LENGTH);
  }

  @Override
  public Scenario configure(Options options) {
    return Nuisances.addTo(
        TargetWorld.scenario(options, () -> new Cover(options.get(AGENTS))), options);
  }

  private static final class Cover extends TargetWorld {
    Cover(int size) {
      super(Collections.nCopies(size, Body.AGENT), size);
    }

    @Override
    double reward() {
      double uncovered = 0;
      for (Particle target : targets) {
        uncovered += Particles.nearestDistance(target, agents);
      }
      double sum = 0;
      for (Particle agent : agents) {
        sum -= uncovered + Particles.countWithin(0, agent, agents);
      }
      return sum;
    }

    @Override
    void scatterTargets(Rng rng) {
      for (Particle target : targets) {
        target.scatter(rng, -1, 1);
      }
    }

    @Override
    List<Shape> zones() {
      return List.of();
    }
  }
}
