package mmq.internal.tasks.particle;

import java.util.List;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Task;

/** Cooperative navigation with a target that runs away. */
public final class PredatorPrey implements Task {
  private static final double MARGIN = 0.3;
  private static final Option<Double> PENALTY = Navigation.PENALTY.withDefault(0.5);

  private static final String CODE = "code";

  /** The paper's returns are those of its authors' code, which its text does not describe. */
  private static final Option<String> RULES =
      Option.choice(
          "rules",
          List.of(CODE, "text"),
          "Sizes and rewards as in the authors' code, or as in their paper's text.");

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
    return Nuisances.after(ChaseWorld.AGENTS, PENALTY, RULES, PreyControl.PREY, EPISODE_LENGTH);
  }

  @Override
  public Scenario configure(Options options) {
    if (options.get(PreyControl.PREY).equals(PreyControl.EXTERNAL) && Nuisances.areIn(options)) {
      throw new InputException("nuisances need all seats to be of one team, so not prey=external");
    }
    double penalty = options.get(PENALTY);
    boolean asInCode = options.get(RULES).equals(CODE);
    return Nuisances.addTo(
        ChaseWorld.scenario(
            options,
            () -> asInCode ? worldOfCode(options, penalty) : worldOfText(options, penalty)),
        options);
  }

  /** Any two predators are enough, and the margin is measured from the prey's centre. */
  private static ChaseWorld worldOfCode(Options options, double penalty) {
    boolean pair = options.get(ChaseWorld.AGENTS) == 2;
    double fromCentre = pair ? MARGIN : 2 * MARGIN;
    double scale = pair ? 2 : 1;
    return new ChaseWorld(options, Tag.PREDATOR_RADIUS) {
      private final double margin = fromCentre - prey.body.radius();

      @Override
      double reward() {
        int inside = Particles.countWithin(margin, prey, predators);
        if (inside >= 2) {
          return scale * -3 * Particles.nearestDistance(prey, predators);
        }
        return scale * (-3 * (fromCentre + Tag.PREDATOR_RADIUS) - inside * penalty);
      }

      @Override
      List<Shape> zones() {
        return List.of(prey.zone(margin));
      }
    };
  }

  private static ChaseWorld worldOfText(Options options, double penalty) {
    return new ChaseWorld(options, Body.AGENT.radius()) {
      @Override
      double reward() {
        return Navigation.reward(predators, prey, MARGIN, penalty, predators.length);
      }

      @Override
      List<Shape> zones() {
        return List.of(prey.zone(MARGIN));
      }
    };
  }
}
