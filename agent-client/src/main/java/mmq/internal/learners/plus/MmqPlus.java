package mmq.internal.learners.plus;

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
          "discount", 0, 0, 0.9999, "Weight of the next state's value; 0 follows episode length.");
  static final Option<Integer> RETURN_STEPS =
      Option.integer("return-steps", 0, 0, 1000, "Real rewards in a target; 0 follows discount.");
  static final Option<Double> OPTIMISM =
      Option.real("optimism", 0.7, 0, 1, "Share of a disappointment that is ignored.");
  static final Option<Double> EARLY =
      Option.real("early", 0.4, 0, 1, "Share of the budget with the parts that explore.");
  static final Option<Double> DARING =
      Option.real("daring", 4, 0, 100, "How strongly a rare penalty attracts at first.");
  static final Option<Double> HIGHLIGHTS =
      Option.real("highlights", 0.4, 0, 1, "Share of an early batch drawn from the best moments.");
  static final Option<Double> SCOUTING =
      Option.real("scouting", 0.5, 0, 1, "Share of early episodes that first seek a rare event.");
  static final Option<Double> RECENT =
      Option.real("recent", 0.5, 0, 1, "Newest share of the experience that is replayed.");
  static final Option<Double> SMOOTHING =
      Option.real(
          "smoothing",
          1,
          0,
          10,
          "Noise on the actions that the critic values, as a multiple of action-noise.");
  static final Option<Double> CONTRAST =
      Option.real(
          "contrast", 0.9, 0, 1, "Share of a discrete choice's usual lead that is ignored early.");

  @Override
  public String name() {
    return "mmq-plus";
  }

  @Override
  public String summary() {
    return "Our own learner: optimistic and curious at first, in any units, and fitted to the paper's tasks.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return List.of(
        Settings.HIDDEN.withDefault(64),
        Settings.HIDDEN_LAYERS,
        Settings.LEARNING_RATE.withDefault(0.004),
        DISCOUNT,
        Settings.REPLAY.withDefault(300_000),
        Settings.BATCH.withDefault(128),
        Settings.WARMUP.withDefault(5000L),
        Settings.UPDATE_EVERY.withDefault(8L),
        Settings.UPDATE_ROUNDS,
        Settings.TARGET_RATE.withDefault(0.1),
        Settings.EPSILON,
        Settings.ACTION_NOISE.withDefault(0.3),
        RETURN_STEPS,
        OPTIMISM,
        EARLY,
        DARING,
        HIGHLIGHTS,
        SCOUTING,
        RECENT,
        SMOOTHING,
        CONTRAST);
  }

  @Override
  public Agent create(AgentContext context) {
    return new PlusAgent(context);
  }
}
