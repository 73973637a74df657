package mmq.internal.learners.ppo;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;
import mmq.learn.Settings;

/** Independent PPO: each seat runs PPO on what it sees, as if it were alone. */
public final class Ippo implements Learner {
  static final Option<Double> LEARNING_RATE = Settings.LEARNING_RATE.withDefault(0.0005);
  static final Option<Integer> ROLLOUT =
      Option.integer("rollout", 1024, 1, 1_000_000, "Steps between updates, over all lanes.");
  static final Option<Integer> EPOCHS =
      Option.integer("epochs", 10, 1, 1000, "Passes over a rollout.");
  static final Option<Integer> MINIBATCHES =
      Option.integer("minibatches", 8, 1, 100_000, "Adam steps in a pass.");
  static final Option<Double> CLIP =
      Option.real("clip", 0.2, 0, 100, "How far an action's chance may move from 1 times the old.");
  static final Option<Double> ENTROPY =
      Option.real("entropy", 0.01, 0, 100, "Weight of the policy's entropy.");
  static final Option<Double> GAE_LAMBDA =
      Option.real("gae-lambda", 0.95, 0, 1, "Weight of later steps in an advantage.");
  static final Option<String> OPTIMISTIC =
      Option.choice("optimistic", List.of("false", "true"), "Count a negative advantage as 0.");

  @Override
  public String name() {
    return "ippo";
  }

  @Override
  public String summary() {
    return "Independent PPO, for continuous and discrete actions.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return List.of(
        Settings.HIDDEN.withDefault(64),
        Settings.HIDDEN_LAYERS,
        LEARNING_RATE,
        Settings.DISCOUNT,
        ROLLOUT,
        EPOCHS,
        MINIBATCHES,
        CLIP,
        ENTROPY,
        GAE_LAMBDA,
        OPTIMISTIC);
  }

  @Override
  public Agent create(AgentContext context) {
    return new PpoAgent(context);
  }
}
