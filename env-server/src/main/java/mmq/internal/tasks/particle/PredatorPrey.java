package mmq.internal.tasks.particle;

import java.util.List;
import mmq.core.Option;
import mmq.core.Options;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Task;

/** Cooperative navigation with a target that runs away. */
public final class PredatorPrey implements Task {
  private static final double MARGIN = 0.3;
  private static final Option<Double> PENALTY = Navigation.PENALTY.withDefault(0.5);

  @Override
  public String name() {
    return "predator-prey-v1";
  }

  @Override
  public String summary() {
    return "Close in on a fleeing prey together; coming near it alone is penalised.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(ChaseWorld.AGENTS, PENALTY, PreyControl.PREY, EPISODE_LENGTH);
  }

  @Override
  public Scenario configure(Options options) {
    double penalty = options.get(PENALTY);
    return ChaseWorld.scenario(
        options,
        () ->
            new ChaseWorld(options, Body.AGENT.radius()) {
              @Override
              double reward() {
                return Navigation.reward(predators, prey, MARGIN, penalty);
              }

              @Override
              List<Shape> zones() {
                return List.of(prey.zone(MARGIN));
              }
            });
  }
}
