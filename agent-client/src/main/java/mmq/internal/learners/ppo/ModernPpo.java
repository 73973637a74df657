package mmq.internal.learners.ppo;

import java.util.List;
import mmq.agent.AgentContext;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Option;
import mmq.learn.Experience;
import mmq.learn.KitAgent;
import mmq.learn.Model;
import mmq.learn.Scaler;
import mmq.learn.Sequences;
import mmq.learn.Settings;
import mmq.learn.StochasticPolicy;
import mmq.learn.StochasticPolicy.Likelihood;
import mmq.learn.Trainer;
import mmq.net.Tensor;

/**
 * Proximal policy optimisation (Schulman and others, 2017) with generalised advantage estimation.
 * The critic works in standardised returns, so the rewards' units do not matter.
 */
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

  /** A rollout ends with a whole tick, so it may run over by as many steps as there are lanes. */
  static final int OVERRUN = 1 << 14;

  private static final float VALUE_WEIGHT = 0.5f;

  private final StochasticPolicy policy;
  private final Model critic;
  private final Scaler returnScale;
  private final Trainer trainer;
  private final Experience rollout;
  private final int length;

  // For each step of the rollout: its advantage and its return, both standardised.
  private float[] advantages = {};
  private float[] targets = {};

  ModernPpo(AgentContext context) {
    super(context);
    policy = new StochasticPolicy(kit, context);
    critic = new Model(kit, "critic", context.spaces().observation().size() + 1, 1);
    returnScale = new Scaler(kit, "return", 1);
    trainer = new Trainer(kit, "ppo", policy.parameters(), critic.parameters());
    rollout = new Experience(kit, "rollout", kit.get(ROLLOUT) + OVERRUN, policy, critic);
    length = critic.isRecurrent() ? kit.get(Settings.SEQUENCE) : 1;
    List.of(
            "actor_loss",
            "critic_loss",
            "entropy",
            "clipped",
            "approximate_kl",
            "explained_variance",
            "update_ms")
        .forEach(kit::metric);
  }

  @Override
  protected float[] choose(Turn turn, boolean[] allowed) {
    float[] actions = policy.act(turn, allowed);
    if (turn.training() && critic.isRecurrent()) {
      critic.step(criticInputs(policy.observations(turn), policy.mask(allowed)), turn);
    }
    return actions;
  }

  @Override
  public void learn(Transitions steps, boolean[] allowed, boolean[] nextAllowed) {
    kit.count(steps.rows());
    rollout.add(steps, allowed, nextAllowed);
    if (isQuickFor(0)) {
      return;
    }
    long start = System.nanoTime();
    estimate();
    for (int left = kit.get(EPOCHS); left > 0; left--) {
      boolean last = left == 1;
      rollout.shuffle(length, kit.get(MINIBATCHES), batch -> improve(batch, last));
    }
    rollout.clear();
    kit.metric("update_ms").add((System.nanoTime() - start) / 1e6);
  }

  @Override
  public boolean isQuickFor(int rows) {
    return rollout.size() + rows < kit.get(ROLLOUT);
  }

  /** A = G − V(s), where G is the λ-return. */
  private void estimate() {
    float[] values = new float[rollout.size()];
    float[] returns =
        rollout.returns(evaluate(values), kit.get(Settings.DISCOUNT), kit.get(GAE_LAMBDA));
    returnScale.include(returns);
    advantages = new float[values.length];
    targets = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      advantages[i] = returns[i] - values[i];
      targets[i] = ratio(returns[i] - returnScale.mean(0), returnScale.deviation(0));
    }
    double mean = mean(advantages);
    double variance = variance(advantages);
    if (variance(returns) > 0) {
      kit.metric("explained_variance").add(1 - variance / variance(returns));
    }
    boolean optimistic = Boolean.parseBoolean(kit.get(OPTIMISTIC));
    for (int i = 0; i < values.length; i++) {
      advantages[i] =
          ratio(
              optimistic ? Math.max(0, advantages[i]) : advantages[i] - mean, Math.sqrt(variance));
    }
  }

  /** Fills in V(s) for each step of the rollout, and gives V(s′). */
  private float[] evaluate(float[] values) {
    float[] nextValues = new float[values.length];
    rollout.forEach(
        length,
        batch -> {
          Tensor now = criticInputs(batch.observations(), batch.allowed());
          batch.scatter(inRewardUnits(critic.unroll(now, batch)), values);
          if (critic.isRecurrent()) {
            batch.scatter(
                inRewardUnits(critic.unrollNext(now, nextInputs(batch), batch)), nextValues);
          }
        });
    return critic.isRecurrent()
        ? nextValues
        : rollout.nextValues(values, batch -> inRewardUnits(critic.apply(nextInputs(batch))));
  }

  /** One step on −min(ρ A, clip(ρ) A) − c H + (V − G)² / 2, where ρ = π(a|s) / π_old(a|s). */
  private void improve(Sequences batch, boolean measure) {
    float clip = kit.get(CLIP).floatValue();
    float entropyWeight = (float) (kit.get(ENTROPY) * trainer.rateShare());
    Likelihood now = policy.likelihood(batch);
    Tensor logRatio = now.logProbability().minus(batch.logProbabilities());
    Tensor ratio = logRatio.exp();
    Tensor clipped = ratio.clamp(1 - clip, 1 + clip);
    Tensor advantage = batch.gather(advantages);
    Tensor gain = batch.mean(ratio.times(advantage).min(clipped.times(advantage)));
    Tensor entropy = batch.mean(now.entropy());
    Tensor actorLoss = gain.plus(entropy.times(entropyWeight)).times(-1);
    Tensor values = critic.unroll(criticInputs(batch.observations(), batch.allowed()), batch);
    Tensor criticLoss = batch.mean(values.minus(batch.gather(targets)).square());
    if (measure) {
      kit.metric("actor_loss").add(actorLoss.item());
      kit.metric("critic_loss").add(criticLoss.item());
      kit.metric("entropy").add(entropy.item());
      kit.metric("clipped").add(batch.mean(isPositive(ratio.minus(clipped).abs())).item());
      kit.metric("approximate_kl").add(batch.mean(ratio.plus(-1).minus(logRatio)).item());
    }
    trainer.minimise(actorLoss.plus(criticLoss.times(VALUE_WEIGHT)));
  }

  /** An absent seat's observation is stale, so the critic is also told whether the seat can act. */
  private static Tensor criticInputs(Tensor observations, Tensor allowed) {
    return observations.concat(isPositive(allowed.rowSums()).plus(-1));
  }

  private static Tensor nextInputs(Sequences batch) {
    return criticInputs(batch.nextObservations(), batch.nextAllowed());
  }

  private static Tensor isPositive(Tensor values) {
    return values.times(1e30f).clamp(0, 1);
  }

  private Tensor inRewardUnits(Tensor values) {
    return values.times((float) returnScale.deviation(0)).plus((float) returnScale.mean(0));
  }

  private static float ratio(double value, double scale) {
    return scale == 0 ? 0 : (float) (value / scale);
  }

  private static double mean(float[] values) {
    double sum = 0;
    for (float value : values) {
      sum += value;
    }
    return sum / values.length;
  }

  private static double variance(float[] values) {
    double mean = mean(values);
    double sum = 0;
    for (float value : values) {
      sum += (value - mean) * (value - mean);
    }
    return sum / values.length;
  }
}
