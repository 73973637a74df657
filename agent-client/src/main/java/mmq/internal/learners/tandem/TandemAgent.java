package mmq.internal.learners.tandem;

import java.util.Arrays;
import java.util.List;
import mmq.agent.AgentContext;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.learn.ActorCritic;
import mmq.learn.Floats;
import mmq.learn.KitAgent;

/**
 * PPO on the advantage (1 − w) Â + w T̂ + β Ĉ, where a hat standardises. A is the usual advantage.
 * T is how far a step's return lies within the best twentieth, and C is the advantage under {@link
 * Curiosity}'s reward. The weights w and β fall to 0 in the first half of the run, which leaves
 * plain PPO. docs/tandem.md has the reasons.
 */
final class TandemAgent extends KitAgent {
  /** Stands in for a budget that is not known. */
  private static final long USUAL_BUDGET = 300_000;

  // The shares of the budget by which each part has ended.
  private static final double OPTIMISM_ENDS = 0.5;
  private static final double CURIOSITY_ENDS = 0.25;

  private static final double LAMBDA = 0.7;
  private static final double CLIP = 0.2;

  /** T is of a long return, in which luck averages out and a held action does not. */
  private static final double TAIL_LAMBDA = 0.95;

  private static final double TAIL_QUANTILE = 0.95;

  /** The entropy's weight for discrete actions, which falls with the learning rate. */
  private static final double ENTROPY = 0.02;

  /** The floor lies this many nats under the entropy at the first update. */
  private static final double ENTROPY_DROP = 0.6;

  /** For continuous actions the entropy's weight falls to minus this, so that they get precise. */
  private static final double COOLING = 0.1;

  /** An advantage's scale falls no faster than this, or an update with no reward would be noise. */
  private static final double VARIANCE_DECAY = 0.98;

  private final ActorCritic ppo;
  private final Holding holding;
  private final Curiosity curiosity;
  private final long budget;
  private final boolean isDiscrete;

  /** Those of A, T and C. */
  private final double[] variances = kit.numbers("variances", 3);

  /** The first update's and the last one's, and then 1 if there has been any. */
  private final double[] entropies = kit.numbers("entropies", 3);

  private final double[] mostLanes = kit.numbers("most-lanes", 1);

  TandemAgent(AgentContext context) {
    super(context);
    budget = context.budget() > 0 ? context.budget() : USUAL_BUDGET;
    isDiscrete = !context.choices().isEmpty();
    ppo = new ActorCritic(kit, context, kit.get(Tandem.ROLLOUT), List.of("return", "curiosity"));
    holding = new Holding(kit, kit.get(Tandem.HOLDING));
    curiosity = new Curiosity(kit);
    List.of("optimism", "held", "curiosity").forEach(kit::metric);
  }

  @Override
  protected float[] choose(Turn turn, boolean[] allowed) {
    if (!turn.training()) {
      return ppo.policy.act(turn, allowed);
    }
    mostLanes[0] = Math.max(mostLanes[0], turn.rows());
    float[] actions = ppo.policy.act(turn, allowed, holding.draws(turn, optimism()));
    ppo.follow(turn, allowed);
    return actions;
  }

  @Override
  public void learn(Transitions steps, boolean[] allowed, boolean[] nextAllowed) {
    kit.count(steps.rows());
    ppo.rollout.add(steps, allowed, nextAllowed, holding.flags(steps.lanes()));
    if (!isQuickFor(0)) {
      long start = System.nanoTime();
      update();
      kit.metric("update_ms").add((System.nanoTime() - start) / 1e6);
    }
  }

  /** A run has about 300 updates or more, each of at least 512 steps and 16 of each lane. */
  @Override
  public boolean isQuickFor(int rows) {
    double wanted = Math.max(budget / 300.0, Math.max(512, 16 * mostLanes[0]));
    return ppo.rollout.size() + rows < Math.min(wanted, kit.get(Tandem.ROLLOUT));
  }

  private void update() {
    float[] rewards = ppo.rollout.rewards();
    curiosity.count(rewards);
    double w = optimism();
    double beta = kit.get(Tandem.CURIOSITY) * curiosity.monotony() * fade(CURIOSITY_ENDS);
    kit.metric("optimism").add(w);
    kit.metric("curiosity").add(beta);

    float[][] returns = new float[beta > 0 ? 2 : 1][];
    ActorCritic.Values values = ppo.evaluate(returns.length);
    float[] advantages = new float[rewards.length];
    returns[0] = returns(rewards, values.next()[0], LAMBDA);
    float[] plain = Floats.difference(returns[0], values.now()[0]);
    ppo.explain(returns[0], plain);
    add(advantages, 1 - w, plain, 0);
    if (w > 0) {
      float[] tail =
          tail(Floats.difference(returns(rewards, values.next()[0], TAIL_LAMBDA), values.now()[0]));
      holding.learn(ppo.rollout.notes(), tail);
      add(advantages, w, tail, 1);
    }
    if (beta > 0) {
      returns[1] = returns(curiosity.bonuses(rewards), values.next()[1], LAMBDA);
      add(advantages, beta, Floats.difference(returns[1], values.now()[1]), 2);
    }

    int epochs = Math.min(kit.get(Tandem.EPOCHS), Math.max(2, (int) Math.sqrt(2e7 / budget)));
    int minibatches = Math.max(4, rewards.length / 512);
    ActorCritic.Passes passes = new ActorCritic.Passes(epochs, minibatches, CLIP, entropyWeight());
    entropies[1] = ppo.improve(advantages, returns, passes);
    entropies[0] = entropies[2] == 0 ? entropies[1] : entropies[0];
    entropies[2] = 1;
  }

  /** The horizon 1 / (1 − γ) is 40% of the longest episode so far, but at least 10. */
  private float[] returns(float[] rewards, float[] nextValues, double lambda) {
    double horizon =
        Math.min(kit.get(Tandem.HORIZON), Math.max(10, 0.4 * holding.longestEpisode()));
    return ppo.rollout.returns(rewards, nextValues, 1 - 1 / horizon, lambda);
  }

  /** T = max(0, A − the quantile of A). */
  private static float[] tail(float[] advantages) {
    float[] tail = advantages.clone();
    Arrays.sort(tail);
    float quantile = tail[(int) (TAIL_QUANTILE * (tail.length - 1))];
    for (int i = 0; i < tail.length; i++) {
      tail[i] = Math.max(0, advantages[i] - quantile);
    }
    return tail;
  }

  /** Adds a term, standardised with the variance at {@code index}. */
  private void add(float[] sum, double weight, float[] term, int index) {
    variances[index] = Math.max(Floats.variance(term), VARIANCE_DECAY * variances[index]);
    double mean = Floats.mean(term);
    double deviation = Math.sqrt(variances[index]);
    for (int i = 0; i < sum.length; i++) {
      sum[i] += (float) weight * Floats.ratio(term[i] - mean, deviation);
    }
  }

  private double optimism() {
    return kit.get(Tandem.OPTIMISM) * fade(OPTIMISM_ENDS);
  }

  private double entropyWeight() {
    boolean isLow = entropies[1] < entropies[0] - ENTROPY_DROP;
    return (isLow ? kit.get(Tandem.ENTROPY_FLOOR) * fade(OPTIMISM_ENDS) : 0)
        + (isDiscrete ? ENTROPY * ppo.trainer.rateShare() : -COOLING * (1 - fade(1)));
  }

  /** 1 until half of the share {@code end} of the budget, and then falling in a line to 0 there. */
  private double fade(double end) {
    return Math.max(0, Math.min(1, 2 * (1 - kit.steps() / (end * budget))));
  }
}
