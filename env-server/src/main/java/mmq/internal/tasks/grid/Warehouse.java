package mmq.internal.tasks.grid;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import mmq.core.Box;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.internal.tasks.DiscreteScenario;
import mmq.internal.tasks.TaskSchedule;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Task;

/** The robot warehouse, with the rules, observations and actions of rware 2.0.0. */
public final class Warehouse implements Task {
  private static final Map<String, String> NAMED_SIZES =
      Map.of("tiny", "1x3", "small", "2x3", "medium", "2x5", "large", "3x5");

  private static final Option<String> SIZE =
      Option.choice(
          "size",
          sizes(),
          "The rows and columns of blocks of shelves. The names stand for 1x3, 2x3, 2x5 and 3x5.");
  private static final Option<Integer> AGENTS =
      Option.integer("agents", 2, 1, 32, "The number of robots.");
  private static final Option<String> DIFFICULTY =
      Option.choice(
          "difficulty",
          List.of("normal", "easy", "hard"),
          "Whether one shelf, two or half a shelf is requested for each robot, rounded down.");
  private static final Option<Integer> SIGHT =
      Option.integer("sight", 1, 1, 5, "How many cells a robot sees in each direction.");
  private static final Option<Integer> COLUMN_HEIGHT =
      Option.integer("column-height", 8, 1, 15, "The shelves along the side of a block.");
  private static final Option<Integer> REQUESTS =
      Option.integer(
          "requests", 0, 0, 64, "The shelves requested at a time; 0 leaves it to the difficulty.");
  private static final Option<String> CREDIT =
      Option.choice(
          "credit",
          List.of("individual", "global", "two-stage"),
          "Whether a delivery earns 1 for its robot, 1 for every robot, or 0.5 for its robot and"
              + " 0.5 more when that puts the shelf back.");

  enum Credit {
    INDIVIDUAL,
    GLOBAL,
    TWO_STAGE
  }

  /** The options, as the worlds need them. */
  record Rules(WarehouseFloor floor, int agents, int requests, int sight, Credit credit) {}

  private static List<String> sizes() {
    List<String> sizes = new ArrayList<>(List.of("tiny", "small", "medium", "large"));
    for (int rows = 1; rows <= 4; rows++) {
      for (int columns = 3; columns <= 9; columns += 2) {
        sizes.add(rows + "x" + columns);
      }
    }
    return sizes;
  }

  @Override
  public String name() {
    return "warehouse-v1";
  }

  @Override
  public String summary() {
    return "Robot warehouse: carry requested shelves to the goal, and put them back.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(
        SIZE,
        AGENTS,
        GridTasks.REWARD,
        DIFFICULTY,
        SIGHT,
        COLUMN_HEIGHT,
        REQUESTS,
        CREDIT,
        EPISODE_LENGTH.withDefault(500));
  }

  @Override
  public Map<String, Long> schedule(Options options) {
    return TaskSchedule.of(
        10_000_000, /* lanes= */ 256, /* evaluationLanes= */ 64, /* finalEpisodes= */ 256);
  }

  @Override
  public Scenario configure(Options options) {
    String size = NAMED_SIZES.getOrDefault(options.get(SIZE), options.get(SIZE));
    WarehouseFloor floor =
        new WarehouseFloor(
            Integer.parseInt(size.substring(0, 1)),
            Integer.parseInt(size.substring(2)),
            options.get(COLUMN_HEIGHT),
            options.get(SIGHT));
    Rules rules =
        new Rules(
            floor, options.get(AGENTS), requests(options), options.get(SIGHT), credit(options));
    if (rules.requests() >= floor.shelves()) {
      throw new InputException(
          "warehouse-v1: %d requests need more shelves than the %d that this size and column-height give"
              .formatted(rules.requests(), floor.shelves()));
    }
    return Nuisances.addTo(
        new DiscreteScenario(
            rules.agents(),
            Box.unbounded(WarehouseWorld.observationSize(rules)),
            WarehouseWorld.ACTIONS,
            GridTasks.paysOwnRewards(options),
            WarehouseWorld.stateSize(rules),
            List.of("deliveries", "fewest_deliveries", "success", "blocked_moves"),
            options.get(EPISODE_LENGTH),
            floor.stage(),
            () -> new WarehouseWorld(rules)),
        options);
  }

  private static int requests(Options options) {
    if (options.get(REQUESTS) > 0) {
      return options.get(REQUESTS);
    }
    int agents = options.get(AGENTS);
    return switch (options.get(DIFFICULTY)) {
      case "easy" -> 2 * agents;
      case "hard" -> agents / 2;
      default -> agents;
    };
  }

  private static Credit credit(Options options) {
    return switch (options.get(CREDIT)) {
      case "global" -> Credit.GLOBAL;
      case "two-stage" -> Credit.TWO_STAGE;
      default -> Credit.INDIVIDUAL;
    };
  }
}
