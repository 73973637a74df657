package mmq.learn;

import java.util.List;
import mmq.agent.AgentContext;
import mmq.agent.Turn;
import mmq.learn.StochasticPolicy.Likelihood;
import mmq.net.Tensor;

/**
 * An actor, a critic, their rollout and PPO's update (Schulman and others, 2017). The learner works
 * out the advantages, and has the options that a {@link StochasticPolicy} and a {@link Trainer}
 * need. The critic has an output for each kind of return, and works in standardised returns, so the
 * rewards' units do not matter.
 */
public final class ActorCritic {
  /** A rollout ends with a whole tick, so it may run over by as many steps as there are lanes. */
  private static final int OVERRUN = 1 << 14;

  private static final float VALUE_WEIGHT = 0.5f;

  /** V(s) and V(s′) in the rewards' units, by kind of return and step of the rollout. */
  public record Values(float[][] now, float[][] next) {}

  /** The settings of one update. */
  public record Passes(int epochs, int minibatches, double clip, double entropyWeight) {}

  public final StochasticPolicy policy;
  public final Trainer trainer;
  public final Experience rollout;

  private final Kit kit;
  private final Model critic;
  private final List<Scaler> returnScales;
  private final int length;
  private long updateStart;

  /**
   * Makes the parts in the kit.
   *
   * @param rolloutSteps the most steps after which the learner updates
   * @param returns a name for each kind of return
   */
  public ActorCritic(Kit kit, AgentContext context, int rolloutSteps, List<String> returns) {
    this.kit = kit;
    policy = new StochasticPolicy(kit, context);
    critic = new Model(kit, "critic", context.spaces().observation().size() + 1, returns.size());
    returnScales = returns.stream().map(name -> new Scaler(kit, name, 1)).toList();
    trainer = new Trainer(kit, "ppo", policy.parameters(), critic.parameters());
    rollout = new Experience(kit, "rollout", rolloutSteps + OVERRUN, policy, critic);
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

  /** The policy's actions. A critic that has memory is shown the turn too. */
  public float[] act(Turn turn, boolean[] allowed) {
    float[] actions = policy.act(turn, allowed);
    if (turn.training() && critic.isRecurrent()) {
      critic.step(criticInputs(policy.observations(turn), policy.mask(allowed)), turn);
    }
    return actions;
  }

  /** Starts an update with the values of the first so many kinds of return. */
  public Values evaluate(int kinds) {
    updateStart = System.nanoTime();
    float[][] now = new float[kinds][rollout.size()];
    float[][] next = new float[kinds][rollout.size()];
    rollout.forEach(
        length,
        batch -> {
          Tensor inputs = criticInputs(batch.observations(), batch.allowed());
          scatter(batch, critic.unroll(inputs, batch), now);
          if (critic.isRecurrent()) {
            scatter(batch, critic.unrollNext(inputs, nextInputs(batch), batch), next);
          }
        });
    for (int i = 0; i < kinds && !critic.isRecurrent(); i++) {
      int kind = i;
      next[kind] =
          rollout.nextValues(
              now[kind], batch -> inRewardUnits(critic.apply(nextInputs(batch)), kind));
    }
    return new Values(now, next);
  }

  /**
   * Trains on the rollout, and empties it.
   *
   * @param returns the critic's targets, for the first so many kinds
   */
  public void improve(float[] advantages, float[][] returns, Passes passes) {
    float[][] targets = new float[returns.length][rollout.size()];
    for (int kind = 0; kind < returns.length; kind++) {
      Scaler scale = returnScales.get(kind);
      scale.include(returns[kind]);
      for (int i = 0; i < rollout.size(); i++) {
        targets[kind][i] = Floats.ratio(returns[kind][i] - scale.mean(0), scale.deviation(0));
      }
    }
    for (int epoch = 1; epoch <= passes.epochs(); epoch++) {
      boolean isLast = epoch == passes.epochs();
      rollout.shuffle(
          length, passes.minibatches(), batch -> step(batch, advantages, targets, passes, isLast));
    }
    rollout.clear();
    kit.metric("update_ms").add((System.nanoTime() - updateStart) / 1e6);
  }

  /** Records how much of the returns' variance the critic explains. */
  public void explain(float[] returns, float[] advantages) {
    double variance = Floats.variance(returns);
    if (variance > 0) {
      kit.metric("explained_variance").add(1 - Floats.variance(advantages) / variance);
    }
  }

  /** One step on −min(ρ A, clip(ρ) A) − c H + (V − G)² / 2, where ρ = π(a|s) / π_old(a|s). */
  private void step(
      Sequences batch, float[] advantages, float[][] targets, Passes passes, boolean isMeasured) {
    float clip = (float) passes.clip();
    Likelihood now = policy.likelihood(batch);
    Tensor logRatio = now.logProbability().minus(batch.logProbabilities());
    Tensor ratio = logRatio.exp();
    Tensor clipped = ratio.clamp(1 - clip, 1 + clip);
    Tensor advantage = batch.gather(advantages);
    Tensor gain = batch.mean(ratio.times(advantage).min(clipped.times(advantage)));
    Tensor entropy = batch.mean(now.entropy());
    Tensor actorLoss = gain.plus(entropy.times((float) passes.entropyWeight())).times(-1);
    Tensor values = critic.unroll(criticInputs(batch.observations(), batch.allowed()), batch);
    Tensor criticLoss = squaredError(batch, values, targets, 0);
    for (int kind = 1; kind < targets.length; kind++) {
      criticLoss = criticLoss.plus(squaredError(batch, values, targets, kind));
    }
    if (isMeasured) {
      kit.metric("actor_loss").add(actorLoss.item());
      kit.metric("critic_loss").add(criticLoss.item());
      kit.metric("entropy").add(entropy.item());
      kit.metric("clipped").add(batch.mean(isPositive(ratio.minus(clipped).abs())).item());
      kit.metric("approximate_kl").add(batch.mean(ratio.plus(-1).minus(logRatio)).item());
    }
    trainer.minimise(actorLoss.plus(criticLoss.times(VALUE_WEIGHT)));
  }

  private static Tensor squaredError(Sequences batch, Tensor values, float[][] targets, int kind) {
    return batch.mean(
        values.sliceColumns(kind, kind + 1).minus(batch.gather(targets[kind])).square());
  }

  private void scatter(Sequences batch, Tensor values, float[][] perStep) {
    for (int kind = 0; kind < perStep.length; kind++) {
      batch.scatter(inRewardUnits(values, kind), perStep[kind]);
    }
  }

  private Tensor inRewardUnits(Tensor values, int kind) {
    Scaler scale = returnScales.get(kind);
    return values
        .sliceColumns(kind, kind + 1)
        .times((float) scale.deviation(0))
        .plus((float) scale.mean(0));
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
}
