package mmq.internal.tasks.particle;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Task;

/** Cooperative navigation: the team must enter the zone around one target together. */
public class Navigation implements Task {
  static final Option<Double> PENALTY =
      Option.real("penalty", 0.2, 0, 100, "Each agent's loss while only some are inside.");

  private static final Option<Integer> AGENTS =
      Option.integer("agents", 2, 2, TargetWorld.MAX_AGENTS, "The size of the team.");
  private static final Option<Double> TARGET_RANGE =
      Option.real("target-range", 1, 0, 1.5, "The largest size of the target's coordinates.");
  private static final Option<Integer> QUORUM =
      Option.integer("quorum", 2, 2, TargetWorld.MAX_AGENTS, "How many agents must be inside.")
          .withDefault("all", options -> options.get(AGENTS));

  /** The paper's reward for one agent, summed over the team as the classic world does. */
  static double reward(
      Particle[] team, Particle target, double margin, double penalty, int quorum) {
    int inside = Particles.countWithin(margin, target, team);
    if (inside >= quorum) {
      return team.length * -3 * Particles.nearestDistance(target, team);
    }
    double outside = -3 * (target.body.radius() + margin + Body.AGENT.radius());
    return team.length * (inside == 0 ? outside : outside - penalty);
  }

  @Override
  public String name() {
    return "cn-v1";
  }

  @Override
  public String summary() {
    return "Cooperative navigation: enter a target's zone together; entering alone is penalised.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(AGENTS, PENALTY, TARGET_RANGE, EPISODE_LENGTH, QUORUM);
  }

  List<Body> team(Options options) {
    return Collections.nCopies(options.get(AGENTS), Body.AGENT);
  }

  @Override
  public final Scenario configure(Options options) {
    List<Body> team = team(options);
    double penalty = options.get(PENALTY);
    double range = options.get(TARGET_RANGE);
    int quorum = options.get(QUORUM);
    if (quorum > team.size()) {
      throw new InputException("quorum (" + quorum + ") is above agents (" + team.size() + ")");
    }
    return Nuisances.addTo(
        TargetWorld.scenario(
            options,
            () ->
                new TargetWorld(team, 1) {
                  @Override
                  void scatterTargets(Rng rng) {
                    targets[0].scatter(rng, -range, range);
                  }

                  @Override
                  double reward() {
                    return Navigation.reward(agents, targets[0], MARGIN, penalty, quorum);
                  }
                }),
        options);
  }

  /** Navigation with a larger penalty. */
  public static final class MorePenalty extends Navigation {
    @Override
    public String name() {
      return "cn-more-penalty-v1";
    }

    @Override
    public String summary() {
      return "Cooperative navigation with a larger penalty for entering alone.";
    }

    @Override
    public List<Option<?>> options() {
      return Nuisances.after(
          AGENTS, PENALTY.withDefault(0.5), TARGET_RANGE, EPISODE_LENGTH, QUORUM);
    }
  }

  /** Navigation where one agent differs from the rest. */
  public static final class MixedAgents extends Navigation {
    private static final Option<Double> SECOND_RADIUS =
        Option.real("second-radius", 0.1, 0.01, 0.5, "Radius of the second agent.");
    private static final Option<Double> SECOND_GAIN =
        Option.real("second-gain", 3, 0, 20, "Force of the second agent's unit action.");

    @Override
    public String name() {
      return "cn-mixed-agents-v1";
    }

    @Override
    public String summary() {
      return "Cooperative navigation where the second agent is smaller and slower.";
    }

    @Override
    public List<Option<?>> options() {
      return Nuisances.after(
          AGENTS, PENALTY, TARGET_RANGE, SECOND_RADIUS, SECOND_GAIN, EPISODE_LENGTH, QUORUM);
    }

    @Override
    List<Body> team(Options options) {
      List<Body> team = new ArrayList<>(super.team(options));
      team.set(1, Body.mover(options.get(SECOND_RADIUS), options.get(SECOND_GAIN), Body.NO_CAP));
      return team;
    }
  }
}
