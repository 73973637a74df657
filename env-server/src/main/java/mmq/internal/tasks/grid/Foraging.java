package mmq.internal.tasks.grid;

import java.util.List;
import java.util.Map;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.internal.tasks.DiscreteScenario;
import mmq.internal.tasks.TaskSchedule;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Task;

/** Level-based foraging, with the rules, observations and actions of lbforaging 2.0.0. */
public final class Foraging implements Task {
  private static final Option<Integer> SIZE =
      Option.integer("size", 8, 5, 64, "The cells along each side of the field.");
  private static final Option<Integer> AGENTS =
      Option.integer("agents", 2, 1, 20, "The number of agents.");
  private static final Option<Integer> FOOD =
      Option.integer("food", 2, 1, 20, "The pieces of food, or as many of them as find room.");
  private static final Option<Integer> SIGHT =
      Option.integer("sight", 8, 1, 64, "How many cells an agent sees in each direction.")
          .withDefault("the size", options -> options.get(SIZE));
  private static final Option<String> COOP =
      Option.choice(
          "coop",
          List.of("true", "false"),
          "Whether all food has the highest level, which no agent can load alone.");
  private static final Option<Double> PENALTY =
      Option.real("penalty", 0, 0, 100, "What each agent loses in a load that fails.");

  /** The options, as the worlds need them. */
  record Rules(Grid grid, int agents, int food, int sight, boolean coop, double penalty) {}

  @Override
  public String name() {
    return "foraging-v1";
  }

  @Override
  public String summary() {
    return "Level-based foraging: load food together with agents whose levels add up to its own.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(
        SIZE, AGENTS, FOOD, SIGHT, COOP, GridTasks.REWARD, PENALTY, EPISODE_LENGTH.withDefault(50));
  }

  @Override
  public Map<String, Long> schedule(Options options) {
    return TaskSchedule.of(
        2_000_000, /* lanes= */ 128, /* evaluationLanes= */ 100, /* finalEpisodes= */ 1000);
  }

  @Override
  public Scenario configure(Options options) {
    Rules rules =
        new Rules(
            new Grid(options.get(SIZE), options.get(SIZE), 1),
            options.get(AGENTS),
            options.get(FOOD),
            options.get(SIGHT),
            options.get(COOP).equals("true"),
            options.get(PENALTY));
    Box observation = observationSpace(rules);
    return Nuisances.addTo(
        new DiscreteScenario(
            rules.agents(),
            observation,
            ForagingWorld.ACTIONS,
            GridTasks.paysOwnRewards(options),
            /* stateSize= */ observation.size() + 1,
            List.of("success", "food_loaded", "failed_loads"),
            options.get(EPISODE_LENGTH),
            rules.grid().stage(List.of()),
            () -> new ForagingWorld(rules)),
        options);
  }

  /** A row, a column and a level for each piece of food, and then for each agent. */
  private static Box observationSpace(Rules rules) {
    float[] low = new float[3 * (rules.food() + rules.agents())];
    float[] high = new float[low.length];
    for (int i = 0; i < low.length; i++) {
      if (i % 3 < 2) {
        low[i] = -1;
        high[i] = rules.grid().width - 1;
      } else if (i / 3 < rules.food()) {
        high[i] = ForagingWorld.highestFoodLevel(rules.agents());
      } else {
        high[i] = ForagingWorld.HIGHEST_AGENT_LEVEL;
      }
    }
    return Box.of(low, high);
  }
}
