package mmq.internal.learners.ppo;

import java.util.List;
import mmq.agent.AgentContext;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Option;
import mmq.learn.ActorCritic;
import mmq.learn.Floats;
import mmq.learn.KitAgent;
import mmq.learn.Settings;

/** Proximal policy optimisation with generalised advantage estimation. */
final class ModernPpo extends KitAgent {
  static final Option<Integer> ROLLOUT =
      Option.integer("rollout", 1024, 1, 1_000_000, "Steps between updates, over all lanes.");
  static final Option<Integer> EPOCHS =
      Option.integer("epochs", 10, 1, 1000, "Passes over a rollout.");
  static final Option<Integer> MINIBATCHES =
      Option.integer("minibatches", 8, 1, 100_000, "Adam steps in a pass.");
  static final Option<Double> CLIP =
      Option.real("clip", 0.2, 0, 100, "How far an action's probability ratio may move from 1.");
  static final Option<Double> ENTROPY =
      Option.real("entropy", 0.01, 0, 100, "Weight of the policy's entropy.");
  static final Option<Double> GAE_LAMBDA =
      Option.real("gae-lambda", 0.95, 0, 1, "Weight of later steps in an advantage.");
  static final Option<String> OPTIMISTIC =
      Option.choice("optimistic", List.of("false", "true"), "Count a negative advantage as 0.");

  private final ActorCritic ppo;

  ModernPpo(AgentContext context) {
    super(context);
    ppo = new ActorCritic(kit, context, kit.get(ROLLOUT), List.of("return"));
  }

  @Override
  protected float[] choose(Turn turn, boolean[] allowed) {
    return ppo.act(turn, allowed);
  }

  @Override
  public void learn(Transitions steps, boolean[] allowed, boolean[] nextAllowed) {
    kit.count(steps.rows());
    ppo.rollout.add(steps, allowed, nextAllowed);
    if (!isQuickFor(0)) {
      update();
    }
  }

  @Override
  public boolean isQuickFor(int rows) {
    return ppo.rollout.size() + rows < kit.get(ROLLOUT);
  }

  /** A = G − V(s), standardised, where G is the λ-return. */
  private void update() {
    ActorCritic.Values values = ppo.evaluate(1);
    float[] returns =
        ppo.rollout.returns(values.next()[0], kit.get(Settings.DISCOUNT), kit.get(GAE_LAMBDA));
    float[] advantages = Floats.difference(returns, values.now()[0]);
    ppo.explain(returns, advantages);
    double mean = Floats.mean(advantages);
    double deviation = Math.sqrt(Floats.variance(advantages));
    boolean optimistic = Boolean.parseBoolean(kit.get(OPTIMISTIC));
    for (int i = 0; i < advantages.length; i++) {
      advantages[i] =
          Floats.ratio(optimistic ? Math.max(0, advantages[i]) : advantages[i] - mean, deviation);
    }
    ppo.improve(
        advantages,
        new float[][] {returns},
        new ActorCritic.Passes(
            kit.get(EPOCHS),
            kit.get(MINIBATCHES),
            kit.get(CLIP),
            kit.get(ENTROPY) * ppo.trainer.rateShare()));
  }
}
