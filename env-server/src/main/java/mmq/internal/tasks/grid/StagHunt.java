package mmq.internal.tasks.grid;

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

/** A hunt after the predator-prey task of Böhmer and others, "Deep Coordination Graphs", 2020. */
public final class StagHunt implements Task {
  private static final Option<Integer> SIZE =
      Option.integer("size", 7, 3, 64, "The cells along each side of the field.");
  private static final Option<Integer> AGENTS =
      Option.integer("agents", 4, 2, 32, "The number of hunters.");
  private static final Option<Integer> STAGS =
      Option.integer("stags", 4, 1, 32, "The number of stags.");
  private static final Option<Integer> SIGHT =
      Option.integer("sight", 2, 1, 10, "How many cells a hunter sees in each direction.");
  private static final Option<Double> PENALTY =
      Option.real("penalty", 2, 0, 100, "What a hunter loses by trying to catch a stag alone.");

  /** The options, as the worlds need them. */
  record Rules(Grid grid, int hunters, int stags, int sight, double penalty) {}

  @Override
  public String name() {
    return "stag-hunt-v1";
  }

  @Override
  public String summary() {
    return "Stag hunt: two hunters can catch a stag, and one that tries alone is punished.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(
        SIZE, AGENTS, STAGS, SIGHT, PENALTY, GridTasks.REWARD, EPISODE_LENGTH.withDefault(100));
  }

  @Override
  public Map<String, Long> schedule(Options options) {
    return TaskSchedule.of(
        2_000_000, /* lanes= */ 64, /* evaluationLanes= */ 64, /* finalEpisodes= */ 512);
  }

  @Override
  public Scenario configure(Options options) {
    int size = options.get(SIZE);
    int sight = options.get(SIGHT);
    Rules rules =
        new Rules(
            new Grid(size, size, sight),
            options.get(AGENTS),
            options.get(STAGS),
            sight,
            options.get(PENALTY));
    if (rules.hunters() + rules.stags() > size * size) {
      throw new InputException(
          "stag-hunt-v1: %d agents and %d stags do not fit on the %d cells of size %d"
              .formatted(rules.hunters(), rules.stags(), size * size, size));
    }
    return Nuisances.addTo(
        new DiscreteScenario(
            rules.hunters(),
            Box.of(StagHuntWorld.observationSize(rules), 0, 1),
            StagHuntWorld.ACTIONS,
            GridTasks.paysOwnRewards(options),
            StagHuntWorld.stateSize(rules),
            List.of("success", "catches", "lone_attempts"),
            options.get(EPISODE_LENGTH),
            rules.grid().stage(List.of()),
            () -> new StagHuntWorld(rules)),
        options);
  }
}
