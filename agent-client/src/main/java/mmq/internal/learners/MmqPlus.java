package mmq.internal.learners;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;
import mmq.learn.Settings;

/** Our own learner, with one setting for every task. {@link PlusAgent} is the algorithm. */
public final class MmqPlus implements Learner {
  static final Option<Double> DISCOUNT =
      Option.real(
          "discount",
          0,
          0,
          0.9999,
          "Weight of the next state's value; 0 to have it follow the episodes' length.");
  static final Option<Integer> RETURN_STEPS =
      Option.integer("return-steps", 3, 1, 1000, "Real rewards in a target.");
  static final Option<Double> EARLY =
      Option.real(
          "early", 0.4, 0, 1, "Share of the budget over which optimism and curiosity fade.");
  static final Option<Double> OPTIMISM =
      Option.real("optimism", 0.7, 0, 1, "Share of a disappointment that is ignored at first.");
  static final Option<Double> BOREDOM =
      Option.real("boredom", 1, 0, 100, "Cost of a reward that always recurs, in reward ranges.");
  static final Option<Double> CURIOSITY =
      Option.real("curiosity", 0.5, 0, 100, "Worth of a rare jump in a reading, in value ranges.");
  static final Option<Double> HIGHLIGHTS =
      Option.real("highlights", 0.25, 0, 1, "Share of an early batch drawn from the best returns.");
  static final Option<Double> RECENT =
      Option.real("recent", 0.35, 0, 1, "Newest share of the experience that is replayed.");

  @Override
  public String name() {
    return "mmq-plus";
  }

  @Override
  public String summary() {
    return "Our own learner: optimistic and curious at first, in any units, with nothing to tune.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return List.of(
        Settings.HIDDEN.withDefault(64),
        Settings.HIDDEN_LAYERS,
        Settings.LEARNING_RATE.withDefault(0.003),
        DISCOUNT,
        Settings.REPLAY.withDefault(300_000),
        Settings.BATCH.withDefault(64),
        Settings.WARMUP.withDefault(5000L),
        Settings.UPDATE_EVERY.withDefault(4L),
        Settings.UPDATE_ROUNDS,
        Settings.TARGET_RATE.withDefault(0.05),
        Settings.EPSILON,
        Settings.ACTION_NOISE.withDefault(0.2),
        RETURN_STEPS,
        EARLY,
        OPTIMISM,
        BOREDOM,
        CURIOSITY,
        HIGHLIGHTS,
        RECENT);
  }

  @Override
  public Agent create(AgentContext context) {
    return new PlusAgent(context);
  }
}
