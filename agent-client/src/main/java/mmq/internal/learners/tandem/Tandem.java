package mmq.internal.learners.tandem;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;
import mmq.core.Options;
import mmq.learn.Settings;

/** PPO that explores so as to find what a team can only do together. See {@link TandemAgent}. */
public final class Tandem implements Learner {
  static final Option<Integer> ROLLOUT =
      Option.integer(
          "rollout", 4096, 1, 1_000_000, "The most steps between updates; fewer in a short run.");
  static final Option<Integer> EPOCHS =
      Option.integer("epochs", 5, 1, 1000, "The most passes over a rollout; fewer in a long run.");
  static final Option<Double> HORIZON =
      Option.real(
          "horizon",
          50,
          1,
          1e6,
          "The most that 1 / (1 - discount) may be; less in short episodes.");
  static final Option<Double> OPTIMISM =
      Option.real("optimism", 1, 0, 1, "Weight of the best outcomes alone, early in a run.");
  static final Option<Double> CURIOSITY =
      Option.real("curiosity", 3, 0, 100, "Weight of the wish to meet penalties, early in a run.");
  static final Option<Double> CREDIT =
      Option.real("credit", 1, 0, 1, "How far a seat ignores rare gains that it did not foresee.");

  @Override
  public String name() {
    return "tandem";
  }

  @Override
  public String summary() {
    return "Our own learner for any task: PPO that explores to find what a team can do together.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return List.of(
        Settings.HIDDEN.withDefault(64),
        Settings.HIDDEN_LAYERS,
        Settings.MEMORY,
        Settings.SEQUENCE,
        Settings.LEARNING_RATE.withDefault(0.003),
        Settings.FINAL_RATE.withDefault(0.03),
        Settings.MAX_GRADIENT_NORM,
        Settings.EVALUATION_ACTIONS.withDefault("sampled"),
        ROLLOUT,
        EPOCHS,
        HORIZON,
        OPTIMISM,
        CURIOSITY,
        CREDIT);
  }

  @Override
  public boolean acceptsRestarts(Options options) {
    return true;
  }

  @Override
  public Agent create(AgentContext context) {
    return new TandemAgent(context);
  }
}
